package pool

import (
	"testing"

	"gonum.org/v1/gonum/stat"

	"trajbench/engine/internal/experiment"
	"trajbench/engine/internal/input"
	"trajbench/engine/internal/measure"
)

func TestThreeSensorsDoBetterThanOne(t *testing.T) {
	const file = "../../testdata/fusion/three-sensors/experiment.toml"
	first := must(experiment.Load(file, nil, input.Quiet)).First.Sensors[0].Name
	for _, kind := range []string{"gm-tcphd", "bg-u-tcphd", "u-tcphd", "tpmb", "bg-tpmb", "tpmbm", "bg-tpmbm", "glmb", "lmb", "jipda", "gnn"} {
		got := errorsOf(t, file, "runs=16", "filter=[{name='all',kind='"+kind+"'},{name='one',kind='"+kind+"',sensors=['"+first+"']}]")
		between(t, kind, got[0]/got[1], 0.3, 0.95)
	}
}

func TestEachSensorsPDAndClutterRateAreLearnt(t *testing.T) {
	point := summarise(t, must(experiment.Load("two-radars", []string{
		"runs=30", "report.focus=[]", "sensor[2].detection.pd=0.6", "sensor[2].clutter.rate=15",
		"filter=[{name='told',kind='tpmb'},{name='learns',kind='bg-tpmb'},{name='rate',kind='u-tcphd',learn_clutter=true,clutter_estimator='rate'},{name='generators',kind='bg-u-tcphd',learn_clutter=true}]",
	}, input.Quiet)))[0]
	between(t, "BG-TPMB over TPMB", point.Summaries[1].Ranked.Value/point.Summaries[0].Ranked.Value, 0.9, 1.1)
	for sensor, pd := range []float64{0.9, 0.6} {
		suffix, rate := measure.OfSensor(sensor), []float64{5, 15}[sensor]
		between(t, "pD", stat.Mean(point.Curves[1].Ratio(measure.PD+"1"+suffix, measure.PDCount+"1"+suffix, 0)[40:80], nil), pd-0.1, pd+0.1)
		between(t, "the history of pD", stat.Mean(point.Curves[2].Ratio(measure.History+"1"+suffix, measure.HistoryCount+"1"+suffix, 0)[130:150], nil), pd-0.15, pd+0.1)
		for _, curves := range point.Curves[2:] {
			between(t, "the clutter rate", stat.Mean(curves.Mean(measure.ClutterRate + suffix)[40:], nil), 0.85*rate, 1.15*rate)
		}
	}
}

func TestTheOracleIsConsistentOnItsOwnPopulation(t *testing.T) {
	nees := must(measure.Named("nees"))
	for _, name := range []string{"uneven", "population"} {
		point := summarise(t, must(experiment.Load(name, []string{
			"runs=40", "report.focus=[]", "filter=[{name='F',kind='oracle'}]", "metric={measures=['nees'],c=300}", "birth=[{weight=0.3,mean=[200,250,3,0],std=[900,900,1,1]}]",
		}, input.Quiet)))[0]
		between(t, name, point.Summaries[0].Of(nees).Value, 0.95, 1.05)
	}
}
