using System.Text.Json;
using ClusterMcd.Reports;
using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Axes;
using OxyPlot.Legends;
using OxyPlot.Series;

namespace ClusterMcd.Benchmarks;

/// <summary>Draws our time over that of faiss, against the number of columns, with one line for each k.</summary>
internal static class GridPicture
{
    private static readonly (OxyColor Color, MarkerType Marker)[] Styles =
    [
        (OxyColor.Parse("#0072B2"), MarkerType.Circle),
        (OxyColor.Parse("#D55E00"), MarkerType.Square),
        (OxyColor.Parse("#009E73"), MarkerType.Diamond),
    ];

    /// <param name="cellsPath">The JSON that peers.py grid wrote.</param>
    /// <param name="path">The SVG file to write.</param>
    public static void Write(string cellsPath, string path)
    {
        using JsonDocument document = JsonDocument.Parse(File.ReadAllText(cellsPath));
        JsonElement[] cells = [.. document.RootElement.EnumerateArray()];
        double highest = Math.Max(1, cells.Max(cell => cell.GetProperty("time").GetDouble()));
        var plot = new PlotModel { Background = OxyColors.White, DefaultFontSize = 14 };
        plot.Legends.Add(new Legend { LegendPlacement = LegendPlacement.Outside, LegendPosition = LegendPosition.RightTop });
        plot.Axes.Add(
            new LogarithmicAxis { Position = AxisPosition.Bottom, Title = "columns", Base = 2, Minimum = 1.7, Maximum = 75 }
        );
        plot.Axes.Add(new LinearAxis { Title = "our time over faiss's", Minimum = 0, Maximum = 1.1 * highest });
        plot.Annotations.Add(
            new LineAnnotation { Type = LineAnnotationType.Horizontal, Y = 1, Text = "faiss", Color = OxyColors.Gray }
        );
        foreach ((int index, IGrouping<int, JsonElement> line) in cells.GroupBy(cell => cell.GetProperty("k").GetInt32()).Index())
        {
            (OxyColor color, MarkerType marker) = Styles[index % Styles.Length];
            var series = new LineSeries { Title = $"k = {line.Key}", Color = color, MarkerFill = color, MarkerType = marker };
            foreach (JsonElement cell in line)
                series.Points.Add(new(cell.GetProperty("columns").GetDouble(), cell.GetProperty("time").GetDouble()));
            plot.Series.Add(series);
        }

        File.WriteAllText(path, Chart.ToSvg(plot, "grid", "Our time over that of faiss, by columns and k", 860, 420) + "\n");
    }
}
