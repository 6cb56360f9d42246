using ClusterMcd.Clustering;
using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Legends;
using OxyPlot.Series;

namespace ClusterMcd.Reports;

/// <summary>The small plots of a fit.</summary>
internal static class FitPlots
{
    private const int MostTracePoints = 600;

    public static PlotModel Sizes(IReadOnlyList<long> sizes, int[] styles)
    {
        LinearAxis clusters = Chart.Whole();
        LinearAxis rows = Chart.Whole();
        clusters.Minimum = 0.4;
        clusters.Maximum = sizes.Count + 0.6;
        rows.Minimum = 0;
        PlotModel plot = Chart.Create("cluster", "rows", clusters, rows);
        clusters.IntervalLength = 30;
        var bars = new RectangleBarSeries { StrokeThickness = 0 };
        foreach ((int label, long size) in sizes.Index())
            bars.Items.Add(new(label + 0.6, 0, label + 1.4, size) { Color = Palette.Color(styles[label]) });
        plot.Series.Add(bars);
        return plot;
    }

    public static PlotModel Trace(IReadOnlyList<FitStep> trace)
    {
        PlotModel plot = Chart.Create("step", "cost", Chart.Whole());
        plot.Legends.Add(
            new Legend { LegendPosition = LegendPosition.TopRight, LegendBackground = OxyColor.FromAColor(200, OxyColors.White) }
        );
        int stride = 1 + trace.Count / MostTracePoints;
        foreach (var stage in trace.Index().GroupBy(entry => (entry.Item.Stage, entry.Item.IsEstimate)))
        {
            int style = (int)stage.Key.Stage;
            int first = stage.First().Index;
            int last = stage.Last().Index;
            string name = stage.Key.Stage switch
            {
                FitStage.Descent => "first descent",
                FitStage.Relocation => "relocations",
                FitStage.Population => "population",
                _ => "last descent",
            };
            var line = new LineSeries
            {
                Title = name + (stage.Key.IsEstimate ? " (on a summary)" : ""),
                Color = Palette.Color(style),
                MarkerType = last - first < 30 ? Palette.Shape(style) : MarkerType.None,
                MarkerFill = Palette.Color(style),
                LineStyle = stage.Key.IsEstimate ? LineStyle.Dash : LineStyle.Solid,
            };
            if (first > 0)
                line.Points.Add(new(first - 1, trace[first - 1].Cost));
            line.Points.AddRange(
                stage
                    .Where(entry => entry.Index % stride == 0 || entry.Index == first || entry.Index == last)
                    .Select(entry => new DataPoint(entry.Index, entry.Item.Cost))
            );
            plot.Series.Add(line);
        }

        return plot;
    }

    public static PlotModel Curve(IReadOnlyList<KCandidate> range, string title, Func<KCandidate, double> value, int chosen)
    {
        PlotModel plot = Chart.Create("k", title, Chart.Whole());
        plot.Axes[0].IntervalLength = 35;
        var line = new LineSeries
        {
            Color = Palette.Color(0),
            MarkerType = MarkerType.Circle,
            MarkerFill = Palette.Color(0),
        };
        line.Points.AddRange(
            range.Where(entry => double.IsFinite(value(entry))).Select(entry => new DataPoint(entry.K, value(entry)))
        );
        var mark = new ScatterSeries
        {
            MarkerType = MarkerType.Diamond,
            MarkerSize = 7,
            MarkerFill = Palette.Color(5),
        };
        mark.Points.AddRange(line.Points.Where(point => point.X == chosen).Select(point => new ScatterPoint(point.X, point.Y)));
        plot.Series.Add(line);
        plot.Series.Add(mark);
        return plot;
    }
}
