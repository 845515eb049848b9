# A handset drives from one cell to another between 20 s and 40 s, and back between 60 s and 80 s.
# The noise suits srsRAN 4G's default gains, at which a loaded cell sends +65 dB: SNRs of 33 to 9 dB.
# docs/how-to/radio-stacks.md has the stacks' settings, and the noise for other stacks.
version: 1
samp_rate: 5.76e6
control: tcp://127.0.0.1:5557
real_time: true
nodes:
  west:
    inputs: ["zmq-req:tcp://127.0.0.1:2000"]
    outputs: ["zmq-rep:tcp://127.0.0.1:2001"]
    noise_db: 30
  east:
    inputs: ["zmq-req:tcp://127.0.0.1:2010"]
    outputs: ["zmq-rep:tcp://127.0.0.1:2011"]
    noise_db: 30
  handset:
    inputs: ["zmq-req:tcp://127.0.0.1:2101"]
    outputs: ["zmq-rep:tcp://127.0.0.1:2100"]
    noise_db: 30
links:
  - from: west
    to: handset
    profile: EVA70
    gain_db: -3
    two_way: independent
    schedule:
      - {at_s: 20, gain_db: -27, ramp_s: 20}
      - {at_s: 60, gain_db: -3, ramp_s: 20}
  - from: east
    to: handset
    profile: EVA70
    gain_db: -27
    two_way: independent
    schedule:
      - {at_s: 20, gain_db: -3, ramp_s: 20}
      - {at_s: 60, gain_db: -27, ramp_s: 20}
