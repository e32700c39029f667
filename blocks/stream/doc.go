// Package stream holds the general blocks: sources, sinks and channel models.
package stream
