package trajectory

import (
	"github.com/ammon/ammon/internal/fault"
	"github.com/ammon/ammon/internal/tracking"
)

// ReadTrack reads the tracking file that the options name. The format is
// recognised from the content: a plain table, a NumPy .npz or .npy file, or an
// export of DeepLabCut, SLEAP, Bonsai, ezTrack, EthoVision, Motive or pynapple.
func ReadTrack(o Options) (*Track, error) {
	o, err := o.checked()
	if err != nil {
		return nil, err
	}
	s, err := tracking.Read(tracking.Options(o))
	if err != nil {
		return nil, err
	}
	t := &Track{
		file: o.File, format: s.Format, maxGap: o.MaxGap,
		times: s.Times, points: make([]Point, len(s.Positions)), gaps: s.Gaps, epoch: s.Epoch,
		assumed: s.MetresAssumed, linear: s.Linear, perMetre: Point(s.UnitsPerMetre),
		dropped: Dropped(s.Dropped), notes: s.Notes,
	}
	for i, p := range s.Positions {
		t.points[i] = Point(p)
	}
	if s.Period != (tracking.Point{}) {
		if t.torus, err = Torus(s.Period.X, s.Period.Y); err != nil {
			return nil, fault.Inputf(`%s, array "period": %w`, o.File, err)
		}
	}
	return t, nil
}
