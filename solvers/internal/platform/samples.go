package platform

type samples struct{}

func (samples) bound(int) float64  { return -inf }
func (s *search) samplesAreDue() bool { return false }
func (s *search) stepSamples()        {}
