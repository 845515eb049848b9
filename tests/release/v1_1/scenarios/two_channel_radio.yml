# A two-way link between two units under test, through one radio with two channels.
# The base is cabled to the radio's channel 0, and the handset to its channel 1.
#
# Name your driver, and set frequencies and gains that you may transmit at. Many radios have one
# oscillator for both channels of a side, so both nodes use the same two frequencies.
version: 1
samp_rate: 1.92e6
nodes:
  base:
    inputs: ["soapy:driver=YOUR_DRIVER"]
    outputs: ["soapy:driver=YOUR_DRIVER"]
    device:
      rx_channel: 0
      rx_freq_hz: 915e6
      rx_gain_db: 20
      tx_channel: 0
      tx_freq_hz: 920e6
      tx_gain_db: 0
  handset:
    inputs: ["soapy:driver=YOUR_DRIVER"]
    outputs: ["soapy:driver=YOUR_DRIVER"]
    device:
      rx_channel: 1
      rx_freq_hz: 915e6
      rx_gain_db: 20
      tx_channel: 1
      tx_freq_hz: 920e6
      tx_gain_db: 0
links:
  - {from: base, to: handset, two_way: true, profile: EVA, speed_kmh: 50, backoff_db: 15}
