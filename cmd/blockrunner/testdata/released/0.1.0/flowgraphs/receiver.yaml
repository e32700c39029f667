# Feed it from a GNU Radio flowgraph that ends in a ZMQ PUB Sink:
#   blockrunner run receiver --set input=tcp://127.0.0.1:5555 --set sps=4
version: 1
summary: Decode QCSP frames from a live radio on a ZeroMQ endpoint
live: true

variables:
  input: tcp://127.0.0.1:5555
  output: "-"   # a file, an endpoint or standard output
  profile: n120
  sps: 8        # samples per chip

blocks:
  rx: {type: qcsp-rx, profile: $profile, sps: $sps}

connections:
  - $input -> rx -> $output
