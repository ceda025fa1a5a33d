package treves2004

import "github.com/ammon/ammon/experiments"

func paper() *experiments.Paper[parameters] {
	figure := func(name, title string, plan func(study) experiments.Draw) experiments.PaperFigure[parameters] {
		return experiments.PaperFigure[parameters]{Name: name, Title: title,
			Plan: func(s *experiments.Study[parameters]) experiments.Draw { return plan(study{s, paperRuns}) }}
	}
	return &experiments.Paper[parameters]{
		Citation: "Treves A (2004). Computational constraints between retrieving the past and predicting the future, " +
			"and the CA3-CA1 differentiation. Hippocampus 14:539-556.",
		Notes: []string{
			"The paper gives no learning rate, no bound on the weights and only a rough form for the cue's noise. Two numbers are ours and were fitted: " +
				"learning.rate to the peaks at adaptation 0 and 0.08 and the accuracy at collaterals.test = 1, and cue.noise to the decoding of EC. " +
				"Claims that rest on a fit are of the kind fitted. Clipping weights at 0, scaling them to sum to 1, and a mean rate equal to the sparseness are our assumptions.",
			"Published values come from the paper's text; its plots were not available. Unless a figure says otherwise it shows CA1 of the differentiated " +
				"circuit after three sessions. Error bars are standard errors over runs. A claim holds or fails only by a margin of two standard errors. " +
				"After a best lag or value, brackets give the span of those that are not clearly worse.",
		},
		Figures: []experiments.PaperFigure[parameters]{
			figure("fig4", "Place fields, and activity under a partial cue", placeFields),
			figure("fig5", "Mechanism A1: a trace rule", traceRule),
			figure("fig6", "Mechanism A2: collateral strength without adaptation", reverberation),
			figure("fig7", "Mechanism B: adaptation in the differentiated circuit", adaptationDifferentiated),
			figure("fig8", "Adaptation in the uniform circuit", adaptationUniform),
			figure("fig9", "Cue size", cueSize),
			figure("fig10", "Adaptation with and without a trace rule", traceAndAdaptation),
			figure("fig11", "Collateral strength in training", collateralsInTraining),
			figure("fig12", "Collateral strength in the test", collateralsInTest),
			figure("fig13", "Learning and the mossy fibres", mossyFibres),
			figure("fig14", "Metric content", metricContent),
			figure("fig15", "Sparseness of EC, DG and the CA fields", sparseness),
			figure("inputs", "Decoding the input against decoding CA1", inputs),
		},
		Costly: true,
		Open: []experiments.Alternative{ // those that change only the test come first, while the shelf still has their weights
			{Key: "cue.noise", Values: []string{"1"},
				Why: "The paper gives only a rough form for the cue's noise. Ours is scaled to fit its decoding of EC, and this leaves it unscaled."},
			{Key: "cue.dg", Values: []string{"true"},
				Why: "For its one test with the mossy fibres left on, the paper does not say whether DG also gets a partial cue."},
			{Key: "learning.rate", Values: []string{"3e-5", "9e-5", "1.5e-4"},
				Why: "The paper gives no rate. These run from half of our fitted one to just short of 2e-4, where the collaterals swamp the cue."},
			{Key: "learning.rescale", Values: []string{"false"},
				Why: "The paper normalises the weights at the start, and does not say whether it does so again as they learn."},
			{Key: "mean_rate", Values: []string{"0.2"},
				Why: "The paper fixes the mean rate of the CA fields but gives no value. Ours follows their sparseness, and this one stays as it is when that is varied."},
		},
	}
}
