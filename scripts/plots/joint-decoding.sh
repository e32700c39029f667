# shellcheck shell=bash
plot joint-receivers duplex-receivers --set snr-db=2:1:7 --frames 15000 --errors 80
plot joint-printed duplex-receivers --set method=printed --set snr-db=0:5:25 --errors 400
plot joint-echo-error duplex-receivers --set method=improved,printed --set receiver=blind,joint-blind,partial,genie \
	--set snr-db=5:5:20 --frames 500 --errors 0 --y echo_mse_db
plot joint-passes duplex-receivers --set passes=1,2,4,8,16,32,64 --set receiver=joint-blind,joint-semi-blind,genie \
	--set snr-db=4 --frames 15000 --errors 80
plot joint-converters duplex-converters --set architecture=sigma-delta,mid-rise --set adc-bits=3,4,5,6,8,12 --frames 3000 --errors 100
plot joint-security security-gap --set receiver=semi-blind,joint-semi-blind --set jam-db=0:10:30
