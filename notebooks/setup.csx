// What the notebooks share: the libraries from a Release build, and two small plotting helpers.
#r "nuget: MathNet.Numerics, 5.0.0"
#r "nuget: OxyPlot.Core, 2.2.0"
#r "../src/ClusterMcd.ML/bin/Release/net10.0/ClusterMcd.Optimization.dll"
#r "../src/ClusterMcd.ML/bin/Release/net10.0/ClusterMcd.Clustering.dll"

using ClusterMcd.Clustering;
using ClusterMcd.Optimization;
using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Series;

System.Globalization.CultureInfo.CurrentCulture = System.Globalization.CultureInfo.InvariantCulture;
var colors = new[] { "#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00", "#3B3B3B", "#B8A800" }.Select(OxyColor.Parse).ToArray();

void Show(string title, string x, string y, IEnumerable<Series> series)
{
    var plot = new PlotModel { Title = title, TitleFontSize = 14, DefaultFont = "Arial", Background = OxyColors.White, PlotMargins = new(60, 10, 10, 45) };
    plot.Axes.Add(new LinearAxis { Position = AxisPosition.Bottom, Title = x, MinimumPadding = 0.05, MaximumPadding = 0.05, MinorTickSize = 0 });
    plot.Axes.Add(new LinearAxis { Position = AxisPosition.Left, Title = y, MinimumPadding = 0.05, MaximumPadding = 0.05, MinorTickSize = 0, AxisTitleDistance = 20 });
    foreach (Series each in series) plot.Series.Add(each);
    string svg = SvgExporter.ExportToString(plot, 560, 360, isDocument: false);
    System.Text.RegularExpressions.Regex.Replace(svg, @"(\.\d)\d+(?=[""\s,])", "$1").DisplayAs("image/svg+xml");
}

Series Dots(IEnumerable<double[]> points, OxyColor color, MarkerType shape = MarkerType.Circle, double size = 3) => new ScatterSeries
{
    ItemsSource = points.Select(point => new ScatterPoint(point[0], point[1])).ToArray(),
    MarkerType = shape,
    MarkerSize = size,
    MarkerFill = color,
    MarkerStroke = shape == MarkerType.Cross ? color : OxyColors.Undefined,
    MarkerStrokeThickness = 2,
};

// Rows by label, outliers in gray, and a cross at each center.
void ShowClusters(string title, double[][] rows, int[] labels, double[][] centers, string x = "x", string y = "y") => Show(title, x, y, labels.Distinct()
    .Select(label => Dots(rows.Where((_, row) => labels[row] == label), label < 0 ? OxyColors.LightGray : colors[label % colors.Length]))
    .Append(Dots(centers, OxyColors.Black, MarkerType.Cross, 6)));
