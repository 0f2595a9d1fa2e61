<?xml version="1.0"?>
<package format="3">
  <name>vd_studies</name>
  <version>0.1.0</version>
  <description>Many runs for one answer: sweeps, fits, replays, the standard tests and the benchmark.</description>
  <maintainer email="maintainers@vd.invalid">The vd maintainers</maintainer>
  <license>MIT</license>

  <exec_depend>vd_core</exec_depend>

  <export>
    <build_type>ament_python</build_type>
  </export>
</package>
