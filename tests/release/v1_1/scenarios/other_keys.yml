# SPDX-License-Identifier: GPL-3.0-or-later
# The keys that the examples leave out. It is only built, and nothing is opened.
version: 1
samp_rate: 7.68e6
carrier_hz: 2.6e9
seed: 12
control: tcp://127.0.0.1:5599
real_time: true
queue_samples: 65536
pass_tags: true
keep_tag_offsets: true
nodes:
  base:
    inputs: ["zmq-pull:tcp://127.0.0.1:2000", "zmq-pull:tcp://127.0.0.1:2002"]
    outputs: ["zmq-push:tcp://127.0.0.1:2001", "zmq-push:tcp://127.0.0.1:2003"]
    noise_db: -40
    gain_db: 3
    backoff_db: 12
    schedule: [{at_s: 5, noise_db: -30, ramp_s: 1}]
  car:
    inputs: ["zmq-pull:tcp://127.0.0.1:2100", "zmq-pull:tcp://127.0.0.1:2102"]
    outputs: ["zmq-push:tcp://127.0.0.1:2101", "zmq-push:tcp://127.0.0.1:2103"]
    optional: true
  meter:
    inputs: "zmq-pull:tcp://127.0.0.1:2200"
    outputs: "zmq-push:tcp://127.0.0.1:2201"
links:
  - from: base
    to: car
    name: down
    two_way: independent
    profile: TDL-D
    delay_spread_s: 1e-7
    k_db: 10
    speed_kmh: 50
    correlation: medium
    link: downlink
    model: {name: arma, order: 4}
    snr_db: 20
    snr_bandwidth_hz: 4.5e6
    input_db: -3
    frequency_offset_hz: 150
    max_delay_s: 1e-5
    bandwidth_hz: 7e6
    max_latency_s: 2e-4
    threads: 2
    schedule: changes.json
    reverse: {name: up, carrier_hz: 2.5e9, noise_db: -25}
  - from: base
    to: car
    name: echo
    two_way: reciprocal
    profile: ../profile_v2.json
    seed: 7
    gain_db: -10
    backoff_db: 2
    shadowing_db: 4
    shadowing_s: 0.001
    noise_db: -30
    reverse: {name: echo.back, noise_db: -20}
  - from: meter
    to: base
    profile: {delays_ns: [0, 400], powers_db: [0, -3]}
    block_length: 2000
  - from: car
    to: meter
    doppler_hz: 200
    k_factor: 3
    los_doppler_ratio: -0.2
    schedule: [{at_sample: 5000, gain_db: -6}]
