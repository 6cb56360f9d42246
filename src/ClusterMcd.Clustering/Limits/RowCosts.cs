using System.Runtime.CompilerServices;
using ClusterMcd.Clustering.Kernels;

namespace ClusterMcd.Clustering.Limits;

/// <summary>
/// The costs of rows at centers, in double precision. They are computed when needed, and never held for all pairs.
/// </summary>
internal sealed class RowCosts(FitContext context, RowStore rows, CenterSet centers)
{
    /// <summary>
    /// The weight that stands in for 0. A row without weight costs nothing anywhere, and this sends it to its nearest center
    /// where prices tie.
    /// </summary>
    private const double LeastWeight = 1e-100;

    private readonly double[] buffer = new double[centers.PaddedCount + 1];

    public FitContext Context => context;

    public RowStore Store => rows;

    public CenterSet Centers => centers;

    public int Rows => rows.Count;

    /// <summary>The number of places that a row can go to: the centers, and then the outliers if the fit has them.</summary>
    public int K { get; } = centers.Count + (context.HasOutliers ? 1 : 0);

    /// <summary>The work done since the assignment last collected it, in the units of the <see cref="WorkModel"/>.</summary>
    public double Work { get; set; }

    /// <summary>The length of a row's costs, with their padding.</summary>
    public int Stride => (K + Priced.Lanes - 1) & -Priced.Lanes;

    /// <summary>
    /// Whether a task that began at this work must give up. It gets about a pass however late it is, which is often enough to
    /// finish, and far better than what giving up leaves.
    /// </summary>
    public bool IsOverdue(double workAtStart) =>
        Work - workAtStart > Math.Max(WorkModel.WorthTiming, context.Work.PricedPass(Rows, K)) && context.Deadline.Passed;

    /// <summary>Returns a row's weighted cost at one center.</summary>
    [MethodImpl(Hot.Path)]
    public double Of(int row, int label) => rows.WeightOf(row) * AtWeightOne(rows[row], label);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double AtWeightOne(ReadOnlySpan<double> values, int label) => context.Objective.CostAt(centers.Measure(values, label));

    /// <summary>
    /// Returns what turns a row's cost at weight 1 into that of a unit of its load, or of the row if it has none.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double UnitFactor(int row, double load) => double.MaxNative(LeastWeight, rows.WeightOf(row)) / (load > 0 ? load : 1);

    /// <summary>Returns how much more a row costs at one center than at another.</summary>
    public double Margin(int row, int from, int to)
    {
        ReadOnlySpan<double> values = rows[row];
        return UnitFactor(row, 1) * (AtWeightOne(values, to) - AtWeightOne(values, from));
    }

    /// <summary>Returns a row's costs at all centers. They are valid until the next call.</summary>
    [MethodImpl(Hot.Path)]
    public ReadOnlySpan<double> All(int row)
    {
        centers.MeasuresFrom(rows[row], buffer.AsSpan(0, centers.PaddedCount));
        buffer[centers.Count] = context.Ceiling;
        context.Objective.CostsAt(buffer.AsSpan(0, K), UnitFactor(row, 1));
        return buffer.AsSpan(0, K);
    }
}
