format: 1
extends: lane_change_1
description: Steering swept from 0.1 to 4 Hz at 100 km/h, after ISO 7401.
duration: 45
nodes:
  driver:
    path: {shape: none}
    sine: {amplitude: 0.35, frequency: 0.1, end_frequency: 4, cycles: 42, start: 1}
    sine_limit: {lateral_acceleration: 6}  # a racing car would slide, and lose its speed
  chassis: {initial_speed: 27.778}
analyses:
  lane_change: null
  chatter: {above: 8}
  frequency_response: {low: 0.2, high: 3}
checks:  # the project's own
  cone_margin: null
  resonance: {max: 1.3}
  phase_1hz_deg: {min: -45}
