# One base station and three handsets, which may come and go while the cell runs.
# The noise suits srsRAN 4G's default gains, at which a loaded cell sends +65 dB:
# SNRs of 25, 19 and 13 dB.
# docs/how-to/radio-stacks.md has the stacks' settings, and the noise for other stacks.
version: 1
samp_rate: 5.76e6
control: tcp://127.0.0.1:5557
real_time: true  # or an empty cell would run as fast as it can
nodes:
  base:
    inputs: ["zmq-req:tcp://127.0.0.1:2000"]
    outputs: ["zmq-rep:tcp://127.0.0.1:2001"]
    noise_db: 38
  walker:
    inputs: ["zmq-req:tcp://127.0.0.1:2101"]
    outputs: ["zmq-rep:tcp://127.0.0.1:2100"]
    noise_db: 38
    optional: true
  car:
    inputs: ["zmq-req:tcp://127.0.0.1:2201"]
    outputs: ["zmq-rep:tcp://127.0.0.1:2200"]
    noise_db: 38
    optional: true
  distant:
    inputs: ["zmq-req:tcp://127.0.0.1:2301"]
    outputs: ["zmq-rep:tcp://127.0.0.1:2300"]
    noise_db: 38
    optional: true
links:
  - {from: base, to: walker, profile: EPA5, gain_db: -3, two_way: independent}
  - {from: base, to: car, profile: EVA70, gain_db: -9, two_way: independent}
  - {from: base, to: distant, profile: ETU70, gain_db: -15, two_way: independent}
