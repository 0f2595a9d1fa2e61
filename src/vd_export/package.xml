<?xml version="1.0"?>
<package format="3">
  <name>vd_export</name>
  <version>0.1.0</version>
  <description>Plants and controllers as C libraries and FMUs, which run without Python or ROS.</description>
  <maintainer email="maintainers@vd.invalid">The vd maintainers</maintainer>
  <license>MIT</license>

  <exec_depend>python3-jinja2</exec_depend>
  <exec_depend>python3-numba</exec_depend>
  <exec_depend>python3-numpy</exec_depend>
  <exec_depend>vd_analysis</exec_depend>
  <exec_depend>vd_core</exec_depend>
  <exec_depend>vd_runner</exec_depend>

  <test_depend>python3-pytest</test_depend>

  <export>
    <build_type>ament_python</build_type>
  </export>
</package>
