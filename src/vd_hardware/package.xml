<?xml version="1.0"?>
<package format="3">
  <name>vd_hardware</name>
  <version>0.1.0</version>
  <description>Drivers that stand in for the simulated plant.</description>
  <maintainer email="maintainers@vd.invalid">The vd maintainers</maintainer>
  <license>MIT</license>

  <exec_depend>geometry_msgs</exec_depend>
  <exec_depend>python3-can</exec_depend>
  <exec_depend>python3-cantools-pip</exec_depend>
  <exec_depend>python3-numpy</exec_depend>
  <exec_depend>python3-pydantic</exec_depend>
  <exec_depend>python3-serial</exec_depend>
  <exec_depend>rclpy</exec_depend>
  <exec_depend>sensor_msgs</exec_depend>
  <exec_depend>std_msgs</exec_depend>
  <exec_depend>vd_core</exec_depend>
  <!-- crccheck has no rosdep key: see docs/guides/install.md. -->

  <test_depend>python3-pytest</test_depend>

  <export>
    <build_type>ament_python</build_type>
  </export>
</package>
