// Package qcsp holds the experiments on QCSP short packets, after Kassem Saied's thesis.
package qcsp
