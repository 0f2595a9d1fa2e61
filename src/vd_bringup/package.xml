<?xml version="1.0"?>
<package format="3">
  <name>vd_bringup</name>
  <version>0.1.0</version>
  <description>Scenarios, launch files, runners, the recorder and the vd command.</description>
  <maintainer email="maintainers@vd.invalid">The vd maintainers</maintainer>
  <license>MIT</license>

  <exec_depend>diagnostic_msgs</exec_depend>
  <exec_depend>geometry_msgs</exec_depend>
  <exec_depend>launch</exec_depend>
  <exec_depend>launch_ros</exec_depend>
  <exec_depend>python3-numpy</exec_depend>
  <exec_depend>python3-pydantic</exec_depend>
  <exec_depend>python3-tqdm</exec_depend>
  <exec_depend>python3-yaml</exec_depend>
  <exec_depend>rclpy</exec_depend>
  <exec_depend>ros2launch</exec_depend>
  <exec_depend>sensor_msgs</exec_depend>
  <exec_depend>tf2_msgs</exec_depend>
  <exec_depend>vd_analysis</exec_depend>
  <exec_depend>vd_control</exec_depend>
  <exec_depend>vd_core</exec_depend>
  <exec_depend>vd_hardware</exec_depend>
  <exec_depend>vd_plant</exec_depend>
  <exec_depend>visualization_msgs</exec_depend>
  <!-- mcap has no rosdep key: see docs/guides/install.md. -->

  <export>
    <build_type>ament_python</build_type>
  </export>
</package>
