# shellcheck shell=bash
plot qcsp-link qcsp-link
