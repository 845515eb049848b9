# Two antennas at each end: an endpoint for each antenna and direction.
# The noise suits srsRAN 4G's default gains, at which a loaded cell sends +65 dB: enough for rank 2.
# docs/how-to/radio-stacks.md has the stacks' settings, and the noise for other stacks.
version: 1
samp_rate: 5.76e6
control: tcp://127.0.0.1:5557
nodes:
  base:
    inputs: ["zmq-req:tcp://127.0.0.1:2000", "zmq-req:tcp://127.0.0.1:2002"]
    outputs: ["zmq-rep:tcp://127.0.0.1:2001", "zmq-rep:tcp://127.0.0.1:2003"]
    noise_db: 32
  handset:
    inputs: ["zmq-req:tcp://127.0.0.1:2101", "zmq-req:tcp://127.0.0.1:2103"]
    outputs: ["zmq-rep:tcp://127.0.0.1:2100", "zmq-rep:tcp://127.0.0.1:2102"]
    noise_db: 32
links:
  - {from: base, to: handset, profile: EPA5, correlation: medium, gain_db: -6, two_way: independent}
