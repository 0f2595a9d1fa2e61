<?xml version="1.0"?>
<package format="3">
  <name>vd_runner</name>
  <version>0.1.0</version>
  <description>One run: its scenario, the direct loop, its processes, the recorder and the run folder.</description>
  <maintainer email="maintainers@vd.invalid">The vd maintainers</maintainer>
  <license>MIT</license>

  <exec_depend>vd_core</exec_depend>

  <export>
    <build_type>ament_python</build_type>
  </export>
</package>
