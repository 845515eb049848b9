# Written by grc/generate; change that, then run `./run format`.
id: fading_meter_plot
label: QT GUI Fading Meter Plot
category: '[Fading]'
flags: [python, need_qt_gui]
parameters:
- id: title
  label: Title
  dtype: string
  default: '""'
  hide: ${ ('none' if title else 'part') }
- id: labels
  label: Names of the Inputs
  dtype: raw
  default: '[]'
  hide: part
- id: inputs
  label: Inputs
  dtype: int
  default: '1'
  hide: part
- id: gui_hint
  label: GUI Hint
  dtype: gui_hint
  default: ''
  hide: part
inputs:
- id: report
  domain: message
  multiplicity: ${inputs}
outputs: []
asserts:
- '${ ''Names of the Inputs: must be an empty list, or hold a name for each input'' and (isinstance(labels,
  (list, tuple)) and len(labels) in (0, inputs)) }'
- '${ ''Inputs: must be from 1 to 8'' and (1 <= inputs <= 8) }'
templates:
  imports: |-
    from PyQt5 import Qt
    from gnuradio import fading
  make: |-
    fading.meter_plot(
        ${inputs},
        ${title},
        (${labels}),
    )
    ${gui_hint() % ('self.%s.widget' % id)}
  callbacks: []
documentation: |-
  Draws what fading meters report, beside the theory and on the right axes, and says how far they have come while they collect.

  Message inputs: the report of one meter each. Meters of one kind share a picture.

  Names of the Inputs: For the legend, such as ['ours', 'theirs'].
file_format: 1
