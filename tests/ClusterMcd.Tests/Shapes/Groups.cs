using ClusterMcd.Clustering;
using ClusterMcd.Comparison;
using ClusterMcd.Tests.Clustering;

namespace ClusterMcd.Tests.Shapes;

/// <summary>Rows whose groups are known.</summary>
internal sealed record Groups(double[][] Rows, int[] Truth)
{
    public RowMatrix Matrix => RowMatrix.FromRows(Rows);

    /// <summary>Two rings around the origin, with the radii 1 and 3.</summary>
    public static Groups Rings(int count = 600) =>
        Draw(count, 2, (random, label) =>
        {
            (double sine, double cosine) = Math.SinCos(Math.Tau * random.NextDouble());
            double radius = 1 + 2 * label + 0.08 * random.Gaussian();
            return [radius * cosine, radius * sine];
        });

    /// <summary>Long, thin and slanted ovals that lie side by side, so that round clusters cut across them.</summary>
    public static Groups Cigars(int count = 600, int k = 3, double step = 16) =>
        Draw(count, k, (random, label) =>
        {
            double along = 10 * random.Gaussian();
            return [along, along + step * (label + 0.075 * random.Gaussian())];
        });

    /// <summary>Two thin ovals with the same mean. No gap parts them.</summary>
    public static Groups Cross(int count = 600) =>
        Draw(count, 2, (random, label) => [(label == 0 ? 10 : 0.2) * random.Gaussian(), (label == 0 ? 0.2 : 10) * random.Gaussian()]);

    public static Groups Blobs(int count, int columns, int k, double spread = 20) =>
        new(Samples.Blobs(count, columns, k, spread, out _), [.. Enumerable.Range(0, count).Select(row => row % k)]);

    public static Groups Draw(int count, int k, Func<Random, int, double[]> drawRow)
    {
        var random = new Random(1);
        int[] truth = [.. Enumerable.Range(0, count).Select(row => row % k)];
        return new([.. truth.Select(label => drawRow(random, label))], truth);
    }

    /// <summary>The species of a data set, and the four measurements that start at a column.</summary>
    public static Groups Species(string dataset, int speciesColumn, int firstColumn)
    {
        string[][] lines =
        [
            .. File.ReadLines(Repository.Dataset(dataset)).Skip(1).Select(line => line.Split(','))
                .Where(cells => char.IsDigit(cells[firstColumn].FirstOrDefault())),
        ];
        List<string> names = [.. lines.Select(cells => cells[speciesColumn]).Distinct()];
        return new(
            [.. lines.Select(cells => Array.ConvertAll(cells[firstColumn..(firstColumn + 4)], Repository.Number))],
            [.. lines.Select(cells => names.IndexOf(cells[speciesColumn]))]
        );
    }

    public Groups Map(Func<double[], double[]> change) => this with { Rows = [.. Rows.Select(change)] };

    public ClusteringResult Fit(Shape shape, Func<ClusteringOptions, ClusteringOptions>? change = null)
    {
        var options = new ClusteringOptions { Clusters = Truth.Max() + 1, Shape = shape };
        return Clusterer.Fit(Rows, change?.Invoke(options) ?? options);
    }

    public KChoice ChooseK(Shape shape, int? most = null) => Clusterer.ChooseK(Matrix, new() { Clusters = 2, Shape = shape }, most);

    /// <summary>The adjusted Rand index of some labels.</summary>
    public double Score(int[] labels) => Agreement.Of(labels, Truth).AdjustedRand;

    public void AssertFound(ClusteringResult result, double least = 1) =>
        Assert.InRange(Score(result.Labels), least - 1e-12, 1 + 1e-12);
}
