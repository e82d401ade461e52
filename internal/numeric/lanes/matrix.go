package lanes

// panelRows rows of a matrix are summed in registers together.
const panelRows = 4

// Matrix acts along one axis of a grid of lines. Zeros at either end of its rows cost nothing.
type Matrix struct {
	rows, cols int
	panels     []panel
	// Columns outside [from, to) are zero.
	from, to int
}

// panel is panelRows rows, column by column from the first that is not zero to the last.
type panel struct {
	first   int
	weights [][panelRows]float32
}

// NewMatrix returns the matrix with the given elements.
func NewMatrix(rows, cols int, at func(row, col int) float64) *Matrix {
	m := &Matrix{rows: rows, cols: cols, from: cols}
	columns := make([][panelRows]float32, cols)
	for top := 0; top < rows; top += panelRows {
		clear(columns)
		from, to := cols, 0
		for col := range columns {
			for r := range min(panelRows, rows-top) {
				columns[col][r] = float32(at(top+r, col))
			}
			if columns[col] != [panelRows]float32{} {
				from, to = min(from, col), col+1
			}
		}
		m.from, m.to = min(m.from, from), max(m.to, to)
		from = min(from, to)
		m.panels = append(m.panels, panel{from, append([][panelRows]float32(nil), columns[from:to]...)})
	}
	m.from = min(m.from, m.to)
	return m
}

// product sets, for r < rows and l < count,
//
//	dst[r·dstRow + l·dstStep] = base[the same] + Σₖ weights[k][r]·src[k·srcRow + l·srcStep].
type product struct {
	dst, base, src                   []Line
	weights                          [][panelRows]float32
	rows, depth, count               int
	dstRow, dstStep, srcRow, srcStep int
}

// multiply carries out p, of which the counts and strides are set, for the panels [from, to). Dst and
// base start at the first of their rows.
func (m *Matrix) multiply(p *product, dst, base, src []Line, from, to int) {
	if p.count == 0 {
		return
	}
	for i, panel := range m.panels[from:to] {
		p.weights, p.depth, p.rows = panel.weights, len(panel.weights), min(panelRows, m.rows-(from+i)*panelRows)
		start := i * panelRows * p.dstRow
		end := start + (p.rows-1)*p.dstRow + (p.count-1)*p.dstStep + 1
		p.dst, p.base, p.src = dst[start:end], Part(base, start, end), nil
		if p.depth > 0 {
			p.src = src[panel.first*p.srcRow : (panel.first+p.depth-1)*p.srcRow+(p.count-1)*p.srcStep+1]
		}
		best.multiplyPanel(p)
	}
}

// Part is lines[from:to], or nil for nil.
func Part(lines []Line, from, to int) []Line {
	if lines == nil {
		return nil
	}
	return lines[from:to]
}

func multiplyPanelPlain(p *product) {
	for r := range p.rows {
		for l := range p.count {
			at := r*p.dstRow + l*p.dstStep
			sum := lineOrZero(p.base, at)
			for k := range p.weights {
				if weight := p.weights[k][r]; weight != 0 {
					addScaled(&sum, weight, &p.src[k*p.srcRow+l*p.srcStep])
				}
			}
			p.dst[at] = sum
		}
	}
}
