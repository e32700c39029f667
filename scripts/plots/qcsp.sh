# shellcheck shell=bash
plot qcsp-detection-theory qcsp-detection-theory --set q=16,64,256,1024,4096 --set snr-db=-30:0.25:-5
plot qcsp-grid qcsp-detection-theory --set n=120 --set grid-rotation=0.785,1.571,3.142,6.283 --set grid-chips=1,2,4,8,16,32,64
plot qcsp-scores qcsp-scores --frames 1e6
plot qcsp-detection qcsp-detection --set time-error=0,32 --set snr-db=-14:0.5:-6 --frames 20000
plot qcsp-sync qcsp-sync --set snr-db=-12.5:0.5:-10.5 --errors 100 --frames 10000
plot qcsp-phase qcsp-phase --set snr-db=-15:0.5:-11.5 --frames 10000
plot qcsp-decoders qcsp-decoders
plot qcsp-link qcsp-link --set snr-db=-13.5:0.25:-11.75 --frames 40000
plot qcsp-link-n60 qcsp-link --set profile=n60 --set snr-db=-14:0.5:-11 --frames 10000
