using System.Runtime.CompilerServices;
using ClusterMcd.Clustering.Kernels;

namespace ClusterMcd.Clustering.Shapes.Ovals;

/// <summary>Gives each row its most probable oval. Distances are Mahalanobis's: they count the oval's standard deviations.</summary>
internal sealed class OvalLabeler : ILabeler
{
    /// <summary>The least share of a column's variance that the columns before it may leave unexplained.</summary>
    private const double LeastPivot = 1e-20;

    /// <summary>The most by which a column's deviations and means may differ among the ovals, so that no square overflows.</summary>
    private const double WidestRatio = 1e30;

    public OvalLabeler(IReadOnlyList<Oval> ovals)
    {
        Oval likeliest = ovals.MaxBy(oval => oval.Prior) ?? throw new ArgumentException("There are no ovals.");
        Require.That(likeliest.Prior > 0, "The largest prior", likeliest.Prior, "positive");
        foreach (Oval oval in ovals)
            Require.Length(oval.Mean.Count, likeliest.Mean.Count, "An oval's mean");
        Scale = new([.. Enumerable.Range(0, likeliest.Mean.Count)], [.. likeliest.Mean], [.. likeliest.Deviations]);
        var layout = new MatrixLayout(likeliest.Mean.Count, IsDiagonal: ovals.All(oval => oval.Correlations is null));
        Gaussians = [.. ovals.Select(oval => ToGaussian(oval, layout))];
    }

    public Shape Shape => Shape.Oval;

    /// <summary>The units of the likeliest oval, in which all of them are computed.</summary>
    public ColumnScale Scale { get; }

    public Gaussian[] Gaussians { get; }

    public double Rank(int label, double distance) => 0.5 * distance * distance + Gaussians[label].Offset;

    public LabelCounts Count(RowStore prepared, int[] labels, int threads)
    {
        var scanner = new OvalScanner(new(prepared, Scale), new(threads));
        double[] costs = new double[prepared.Count / Mahalanobis.BlockRows + 1];
        scanner.Scan([.. Enumerable.Range(0, prepared.Count)], Gaussians, [MethodImpl(Hot.Path)] (first, count, ranking) =>
        {
            for (int i = 0; i < count; i++)
            {
                labels[first + i] = (int)ranking.Labels[i];
                if (prepared.WeightOf(first + i) > 0)
                    costs[first / Mahalanobis.BlockRows] += prepared.WeightOf(first + i) * ranking.Lowest[i];
            }
        });
        return LabelCounts.Of(costs.Sum(), labels, Gaussians.Length);
    }

    public double Distance(RowStore prepared, int row, int label) => Math.Sqrt(Gaussians[label].Square(Scaled(prepared[row])));

    public double? Probability(RowStore prepared, int row, int label)
    {
        double[] scaled = Scaled(prepared[row]);
        double[] costs = Array.ConvertAll(Gaussians, gaussian => 0.5 * gaussian.Square(scaled) + gaussian.Offset);
        double lowest = costs.Min();
        return double.IsFinite(lowest) ? Math.Exp(lowest - costs[label]) / costs.Sum(cost => Math.Exp(lowest - cost)) : 0;
    }

    private double[] Scaled(ReadOnlySpan<double> row)
    {
        double[] scaled = new double[row.Length];
        Scale.Apply(row, scaled, 0, 1);
        return scaled;
    }

    private Gaussian ToGaussian(Oval oval, MatrixLayout layout)
    {
        double[] factor = new double[layout.Length];
        for (int row = 0; row < layout.Size; row++)
        {
            for (int column = layout.FirstColumn(row); column <= row; column++)
                factor[layout.IndexOf(row, column)] = oval.Correlations?[row][column] ?? (row == column ? 1 : 0);
        }

        double volume = Cholesky.Factor(layout, factor, LeastPivot) + 2 * oval.Deviations.Sum(Math.Log);
        double[] mean = Scaled([.. oval.Mean]);
        for (int row = 0; row < layout.Size; row++)
        {
            if (factor[layout.IndexOf(row, row)] <= Math.Sqrt(LeastPivot))
                throw new ArgumentException("An oval's correlations are not those of any rows: they are not positive definite.");
            double deviation = oval.Deviations[row] / Scale.Units[row];
            if (deviation is > WidestRatio or < 1 / WidestRatio || Math.Abs(mean[row]) > WidestRatio)
                throw new ArgumentException($"The ovals differ by more than 1e30 deviations in column {row} (from 0).");
            for (int column = layout.FirstColumn(row); column <= row; column++)
                factor[layout.IndexOf(row, column)] *= deviation;
        }

        double offset = 0.5 * (volume + layout.Size * Math.Log(Math.Tau)) - Math.Log(oval.Prior);
        return Gaussian.FromFactor(layout, mean, factor, offset);
    }
}
