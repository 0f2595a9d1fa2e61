<?xml version="1.0"?>
<package format="3">
  <name>vd_studies</name>
  <version>0.1.0</version>
  <description>Many runs for one answer: sweeps, tuning, fits, replays, the standard tests and the benchmark.</description>
  <maintainer email="maintainers@vd.invalid">The vd maintainers</maintainer>
  <license>MIT</license>

  <exec_depend>python3-numpy</exec_depend>
  <exec_depend>python3-pydantic</exec_depend>
  <exec_depend>python3-scipy</exec_depend>
  <exec_depend>python3-tqdm</exec_depend>
  <exec_depend>rclpy</exec_depend>
  <exec_depend>vd_analysis</exec_depend>
  <exec_depend>vd_control</exec_depend>
  <exec_depend>vd_core</exec_depend>
  <exec_depend>vd_export</exec_depend>
  <exec_depend>vd_plant</exec_depend>
  <exec_depend>vd_runner</exec_depend>
  <!-- The benchmark times the vd command, so it runs only where vd_bringup is installed too. -->

  <test_depend>python3-pytest</test_depend>

  <export>
    <build_type>ament_python</build_type>
  </export>
</package>
