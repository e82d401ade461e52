package ensemble

// Traffic is the bytes that an iteration reads and writes, if each sweep touches each of its arrays
// once. Benchmarks hold it against the memory's bandwidth.
func (e *Ensemble) Traffic() int {
	const (
		line, number = 64, 4
		// Each way, values are written and read, and amplitudes and the preconditioner read. Forwards, the solution
		// and the direction are updated and the residual is read. Backwards, it is updated and the direction is read.
		latent  = 2*(2*line+2*number) + 5*line + 3*line
		segment = 2 * number
		row     = 2 * line
	)
	matrices := e.prior.Reads.Bytes() + e.prior.Writes.Bytes() + e.data.Reads.Bytes() + e.data.writes.Bytes()
	return latent*e.prior.Len() + segment*e.Mesh.Len() + row*len(e.data.rows) + matrices
}
