<?xml version="1.0"?>
<package format="3">
  <name>vd_runner</name>
  <version>0.1.0</version>
  <description>One run: its scenario, the direct loop, its processes, the recorder and the run folder.</description>
  <maintainer email="maintainers@vd.invalid">The vd maintainers</maintainer>
  <license>MIT</license>

  <exec_depend>builtin_interfaces</exec_depend>
  <exec_depend>diagnostic_msgs</exec_depend>
  <exec_depend>geometry_msgs</exec_depend>
  <exec_depend>python3-numpy</exec_depend>
  <exec_depend>python3-tqdm</exec_depend>
  <exec_depend>python3-transforms3d</exec_depend>
  <exec_depend>rcl_interfaces</exec_depend>
  <exec_depend>rclpy</exec_depend>
  <exec_depend>rosgraph_msgs</exec_depend>
  <exec_depend>sensor_msgs</exec_depend>
  <exec_depend>std_msgs</exec_depend>
  <exec_depend>tf2_msgs</exec_depend>
  <exec_depend>vd_analysis</exec_depend>
  <exec_depend>vd_control</exec_depend>
  <exec_depend>vd_core</exec_depend>
  <exec_depend>vd_hardware</exec_depend>
  <exec_depend>vd_plant</exec_depend>
  <exec_depend>visualization_msgs</exec_depend>

  <test_depend>python3-pytest</test_depend>

  <export>
    <build_type>ament_python</build_type>
  </export>
</package>
