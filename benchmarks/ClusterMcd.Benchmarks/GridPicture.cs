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
    /// <param name="cellsPath">The JSON that peers.py grid wrote.</param>
    /// <param name="path">The SVG file to write.</param>
    public static void Write(string cellsPath, string path)
    {
        using JsonDocument document = JsonDocument.Parse(File.ReadAllText(cellsPath));
        JsonElement[] cells = [.. document.RootElement.EnumerateArray()];
        double highest = Math.Max(1, cells.Max(cell => cell.GetProperty("time").GetDouble()));
        PlotModel plot = Chart.Create(
            "columns",
            "our time over faiss's",
            new LogarithmicAxis { Base = 2, Minimum = 1.7, Maximum = 75 },
            new LinearAxis { Minimum = 0, Maximum = 1.1 * highest }
        );
        plot.Legends.Add(new Legend { LegendPlacement = LegendPlacement.Outside, LegendPosition = LegendPosition.RightTop });
        plot.Annotations.Add(
            new LineAnnotation { Type = LineAnnotationType.Horizontal, Y = 1, Text = "faiss", Color = Palette.Muted }
        );
        foreach ((int index, IGrouping<int, JsonElement> line) in cells.GroupBy(cell => cell.GetProperty("k").GetInt32()).Index())
        {
            var series = new LineSeries
            {
                Title = $"k = {line.Key}",
                Color = Palette.Color(index),
                MarkerFill = Palette.Color(index),
                MarkerType = Palette.Shape(index),
                MarkerSize = 4,
            };
            foreach (JsonElement cell in line)
                series.Points.Add(new(cell.GetProperty("columns").GetDouble(), cell.GetProperty("time").GetDouble()));
            plot.Series.Add(series);
        }

        File.WriteAllText(path, Chart.ToSvg(plot, "grid", "Our time over that of faiss, by columns and k", 860, 420) + "\n");
    }
}
