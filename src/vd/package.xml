<?xml version="1.0"?>
<package format="3">
  <name>vd</name>
  <version>0.1.0</version>
  <description>The Python API: run, analyse and sweep scenarios from a notebook or a test.</description>
  <maintainer email="maintainers@vd.invalid">The vd maintainers</maintainer>
  <license>MIT</license>

  <exec_depend>python3-tqdm</exec_depend>
  <exec_depend>vd_analysis</exec_depend>
  <exec_depend>vd_core</exec_depend>
  <exec_depend>vd_runner</exec_depend>
  <exec_depend>vd_studies</exec_depend>

  <test_depend>python3-pytest</test_depend>

  <export>
    <build_type>ament_python</build_type>
  </export>
</package>
