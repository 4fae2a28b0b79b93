package curve

// KnotsAndCorners returns the knots of the last line, in rising order, with the corner between each two.
func (s *Sum) KnotsAndCorners() []float64 {
	var places []float64
	for i := range s.knots {
		if i > 0 {
			places = append(places, s.knots[i-1].corner.x)
		}
		places = append(places, s.knots[i].x)
	}
	return places
}
