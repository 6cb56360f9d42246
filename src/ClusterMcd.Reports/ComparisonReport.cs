using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Legends;
using OxyPlot.Series;

namespace ClusterMcd.Reports;

/// <summary>One run, or one mean of runs, of a method: its time, and its cost's gap in percent.</summary>
public sealed record MethodPoint(string Method, double Seconds, double Gap);

/// <summary>The page that compare --report writes.</summary>
public static class ComparisonReport
{
    public static void Write(
        Stream stream,
        string title,
        string explanation,
        IEnumerable<string[]> table,
        IEnumerable<MethodPoint> points
    )
    {
        var page = new Page(title);
        page.Paragraph(explanation);
        page.Heading("Cost against time");
        page.Plot(Plot(points), "comparison", "Each method's cost against its time", 1000, 520);
        page.Paragraph("Lower is better, and left is faster.", aside: true);
        page.Table(table);
        page.Write(stream);
    }

    public static PlotModel Plot(IEnumerable<MethodPoint> points)
    {
        PlotModel plot = Chart.Create("seconds", "cost above the best, %", new LogarithmicAxis());
        plot.Legends.Add(
            new Legend
            {
                LegendPlacement = LegendPlacement.Outside,
                LegendPosition = LegendPosition.RightTop,
                LegendLineSpacing = 6,
            }
        );
        foreach ((int style, IGrouping<string, MethodPoint> method) in points.GroupBy(point => point.Method).Index())
        {
            var series = new ScatterSeries
            {
                Title = method.Key,
                MarkerType = Palette.Shape(style),
                MarkerFill = OxyColor.FromAColor(210, Palette.Color(style)),
                MarkerSize = 6,
            };
            series.Points.AddRange(
                method
                    .Where(point => double.IsFinite(point.Gap))
                    .Select(point => new ScatterPoint(Math.Max(point.Seconds, 1e-6), point.Gap))
            );
            plot.Series.Add(series);
        }

        return plot;
    }
}
