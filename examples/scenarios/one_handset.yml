# One base station and one handset, at 25 PRB.
# The noise suits srsRAN 4G's default gains, at which a loaded cell sends +65 dB: the SNR is 25 dB.
# docs/how-to/radio-stacks.md has the stacks' settings, and the noise for other stacks.
version: 1
samp_rate: 5.76e6
control: tcp://127.0.0.1:5557
nodes:
  base:
    inputs: ["zmq-req:tcp://127.0.0.1:2000"]   # the stack's tx_port
    outputs: ["zmq-rep:tcp://127.0.0.1:2001"]  # its rx_port
    noise_db: 38
  handset:
    inputs: ["zmq-req:tcp://127.0.0.1:2101"]
    outputs: ["zmq-rep:tcp://127.0.0.1:2100"]
    noise_db: 38
links:
  # FDD fades independently each way. For TDD write two_way: true.
  - {from: base, to: handset, profile: EPA5, gain_db: -3, two_way: independent}
