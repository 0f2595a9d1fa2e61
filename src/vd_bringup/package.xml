<?xml version="1.0"?>
<package format="3">
  <name>vd_bringup</name>
  <version>0.1.0</version>
  <description>The launch files and the vd command.</description>
  <maintainer email="maintainers@vd.invalid">The vd maintainers</maintainer>
  <license>MIT</license>

  <exec_depend>ament_index_python</exec_depend>
  <exec_depend>launch</exec_depend>
  <exec_depend>launch_ros</exec_depend>
  <exec_depend>python3-tqdm</exec_depend>
  <exec_depend>ros2launch</exec_depend>
  <exec_depend>vd</exec_depend>
  <exec_depend>vd_analysis</exec_depend>
  <exec_depend>vd_core</exec_depend>
  <exec_depend>vd_export</exec_depend>
  <exec_depend>vd_hardware</exec_depend>
  <exec_depend>vd_runner</exec_depend>
  <exec_depend>vd_studies</exec_depend>

  <test_depend>python3-pytest</test_depend>

  <export>
    <build_type>ament_python</build_type>
  </export>
</package>
