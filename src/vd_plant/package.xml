<?xml version="1.0"?>
<package format="3">
  <name>vd_plant</name>
  <version>0.1.0</version>
  <description>The simulated vehicle and its driver.</description>
  <maintainer email="maintainers@vd.invalid">The vd maintainers</maintainer>
  <license>MIT</license>

  <exec_depend>python3-numpy</exec_depend>
  <exec_depend>python3-pydantic</exec_depend>
  <exec_depend>vd_core</exec_depend>

  <test_depend>python3-pytest</test_depend>

  <export>
    <build_type>ament_python</build_type>
  </export>
</package>
