using System.Runtime.CompilerServices;
using ClusterMcd.Clustering.Kernels;

namespace ClusterMcd.Clustering.Shapes.Ovals;

/// <summary>
/// The negative classification log-likelihood with its guards against collapse, and the subproblem of one cluster. A cluster of
/// weight W and scatter S gets the covariance (S + W·D + ν·Ψ) / (W + ν). docs/method.md has the whole function.
/// </summary>
/// <param name="Layout">Whether covariances are full or diagonal.</param>
/// <param name="Rounding">D: for each column, the variance by which every row counts as blurred.</param>
/// <param name="Pooled">Ψ: for each column, a typical variance within a cluster.</param>
/// <param name="TotalWeight">The weight of all rows.</param>
internal sealed record OvalObjective(MatrixLayout Layout, double[] Rounding, double[] Pooled, double TotalWeight)
{
    /// <summary>The least entry of D and of Ψ. It keeps the condition of a covariance within reach of double precision.</summary>
    public const double LeastVariance = 1e-10;

    /// <summary>ν: how many rows' worth of the pooled variance each cluster gets.</summary>
    private const double GuardRows = 1;

    private static readonly double LogLeastVariance = Math.Log(LeastVariance);

    private readonly double pooledVolume = Pooled.Sum(variance => Math.Log(variance / LeastVariance));

    /// <summary>The share of all weight that every cluster is taken to have. Without it, each has its own.</summary>
    public double? EqualShare { get; init; }

    /// <summary>
    /// What the likelihood has for each unit of weight beyond the costs here. Those are counted from the least variance, so that
    /// none is negative.
    /// </summary>
    public double ConstantPerRow => 0.5 * Layout.Size * (1 + Math.Log(Math.Tau * LeastVariance));

    /// <summary>Returns the least cost of a cluster with these rows.</summary>
    /// <param name="moments">The rows.</param>
    /// <param name="factor">Receives the Cholesky factor of the best covariance.</param>
    public double Cost(Moments moments, Span<double> factor) => CostAt(moments, Volume(moments, factor));

    /// <summary>Solves the subproblem of a cluster with these rows.</summary>
    public OvalCluster Solve(Moments moments)
    {
        double[] factor = new double[Layout.Length];
        double volume = Volume(moments, factor);
        double offset = moments.Count == 0 ? double.PositiveInfinity : 0.5 * volume - Math.Log(ShareOf(moments));
        Gaussian plain = Gaussian.FromFactor(Layout, moments.Mean, factor, offset);
        double blur = plain.TraceWith(Rounding);
        return new(moments, plain with { Offset = offset + 0.5 * blur }, CostAt(moments, volume), blur);
    }

    /// <summary>Returns π, the probability of a cluster with these rows.</summary>
    public double ShareOf(Moments moments) => EqualShare ?? moments.Weight / TotalWeight;

    /// <summary>Writes the best covariance for these rows.</summary>
    [MethodImpl(Hot.Path)]
    public void WriteCovariance(Moments moments, Span<double> covariance)
    {
        double weight = moments.Weight + GuardRows;
        Exact.Divide(moments.Scatter, weight, covariance);
        for (int column = 0; column < Layout.Size; column++)
            covariance[Layout.IndexOf(column, column)] += (moments.Weight * Rounding[column] + GuardRows * Pooled[column]) / weight;
    }

    /// <summary>
    /// Returns a lower bound on what a cluster's cost rises by when a row joins it, or with a negative weight leaves it. Its
    /// matrix changes by some X relative to itself, and det(I + X) ≥ 1 + tr X. The bound leaves out a term that cancels in a move.
    /// </summary>
    /// <param name="cluster">The cluster.</param>
    /// <param name="square">The row's squared Mahalanobis distance from it.</param>
    /// <param name="weight">The row's weight.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double LeastChange(OvalCluster cluster, double square, double weight)
    {
        double own = cluster.Moments.Weight;
        double guarded = own + GuardRows;
        double trace = weight * (cluster.Blur + square * own / (own + weight)) / guarded;
        if (own + weight <= 0 || trace <= -1)
            return double.NegativeInfinity;
        double bend = weight * weight * (0.5 * Layout.Size / guarded + 1 / own);
        return 0.5 * (guarded + weight) * Math.Log(1 + trace) + weight * (cluster.Gaussian.Offset - 0.5 * cluster.Blur) - bend;
    }

    /// <summary>Returns log det(Σ / least variance) for the best covariance, and writes its Cholesky factor.</summary>
    private double Volume(Moments moments, Span<double> factor)
    {
        WriteCovariance(moments, factor);
        return Cholesky.Factor(Layout, factor, LeastVariance) - Layout.Size * LogLeastVariance;
    }

    private double CostAt(Moments moments, double volume) =>
        moments.Count == 0
            ? 0
            : 0.5 * ((moments.Weight + GuardRows) * volume - GuardRows * pooledVolume) - moments.Weight * Math.Log(ShareOf(moments));
}

/// <summary>A cluster with its subproblem solved. It never changes, so saving a point copies no numbers.</summary>
/// <param name="Moments">Its rows.</param>
/// <param name="Gaussian">The best oval for them.</param>
/// <param name="Cost">Their cost under it, with the guards.</param>
/// <param name="Blur">tr(Σ⁻¹D): what rounding adds to a row's squared distance on average.</param>
internal sealed record OvalCluster(Moments Moments, Gaussian Gaussian, double Cost, double Blur);
