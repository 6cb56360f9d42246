using System.Runtime.CompilerServices;
using ClusterMcd.Clustering.Assignments;

namespace ClusterMcd.Clustering.Scanning.Shortlists;

/// <summary>
/// A row's label, with two bounds on its distances that may show it to be right. They are in the units of the
/// <see cref="Kernels.FloatScaling"/>.
/// </summary>
/// <param name="Label">The nearest center, or the number of centers for an outlier.</param>
/// <param name="OwnAtMost">An upper bound on the distance to that center, or on the outlier distance.</param>
/// <param name="OthersAtLeast">A lower bound on the distance to every other center, and to the outliers' piece.</param>
internal readonly record struct Certificate(int Label, float OwnAtMost, float OthersAtLeast)
{
    /// <summary>Whether the bounds show that no other label is as near.</summary>
    public bool IsCertain => OwnAtMost < OthersAtLeast;
}

/// <summary>Turns a row's bounds to all centers into its label. Close calls are settled in double precision.</summary>
internal sealed class NearestCenter
{
    private readonly FitContext context;
    private readonly RowStore rows;
    private readonly CenterSet centers;
    private readonly float ceilingBelow;
    private readonly float ceilingAbove;

    public NearestCenter(FitContext context, RowStore rows, CenterSet centers)
    {
        this.context = context;
        this.rows = rows;
        this.centers = centers;
        double ceiling = context.Length(context.Ceiling) * context.FloatScaling.Scale;
        ceilingBelow = (float)Math.Min(float.MaxValue, ceiling * (1 - 1e-6));
        ceilingAbove = MathF.BitIncrement((float)(ceiling * (1 + 1e-6)));
    }

    /// <summary>Finds a row's label and its certificate. After a close call the certificate is not certain.</summary>
    /// <param name="row">The row.</param>
    /// <param name="bounds">Its bounds.</param>
    /// <param name="ranked">The centers with the smallest lower bounds, at least two if there are.</param>
    /// <param name="own">The row's label in a descent, which it keeps in a tie. Without one, the first center wins.</param>
    [MethodImpl(Hot.Path)]
    public Certificate Judge(int row, RowBounds bounds, ReadOnlySpan<int> ranked, int? own)
    {
        float second = ranked.Length > 1 ? bounds.Nearest(ranked[1]) : float.MaxValue;
        var inside = new Certificate(ranked[0], bounds.Farthest(ranked[0]), Math.Min(second, ceilingBelow));
        if (inside.IsCertain)
            return inside;
        var outside = new Certificate(centers.Count, ceilingAbove, bounds.Nearest(ranked[0]));
        if (outside.IsCertain)
            return outside;
        Span<int> close = Within(bounds, inside.OwnAtMost);
        int label = own is null ? centers.Nearest(rows[row], close, 0) : centers.NearestOrOwn(rows[row], close, own.Value);
        return new(label, float.PositiveInfinity, 0);
    }

    /// <summary>Lists a row's ties with other centers and with the outliers, in double precision.</summary>
    public Tie[] TiesOf(int row, RowBounds bounds, int own)
    {
        var ties = new Buffer<Tie>();
        float ownAtMost = own < centers.Count ? bounds.Farthest(own) : ceilingAbove;
        TiedRows.List(centers, rows[row], row, own, Within(bounds, ownAtMost), ties);
        return ties.Span.ToArray();
    }

    /// <summary>Lists the centers that may lie within a distance of the row.</summary>
    [MethodImpl(Hot.Path)]
    private Span<int> Within(RowBounds bounds, float distance)
    {
        var close = new Buffer<int>();
        float threshold = (float)context.MeasureOfLength(distance * (1 + 1e-6));
        for (int center = 0; center < centers.Count; center++)
        {
            if (bounds.Lower[center] <= threshold)
                close.Add(center);
        }

        return close.Span;
    }
}
