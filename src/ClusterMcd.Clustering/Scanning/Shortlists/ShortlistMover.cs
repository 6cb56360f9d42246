using System.Runtime.CompilerServices;
using ClusterMcd.Clustering.Kernels;
using ClusterMcd.Clustering.Objectives;
using ClusterMcd.Clustering.Vertices;

namespace ClusterMcd.Clustering.Scanning.Shortlists;

/// <summary>Finds and makes the moves of single rows to other centers of their lists. Each thread has its own.</summary>
internal sealed class ShortlistMover(ShortlistAssignment assignment, RunningMeans means, double mu)
{
    /// <summary>
    /// A row with more than this share of its cluster's weight stays, since it would leave sums that are rounding error.
    /// </summary>
    private const double MostOfCluster = 0.999;

    private readonly FitContext context = assignment.Context;
    private readonly WideKernel kernel = assignment.Context.WideKernel;
    private readonly RowLists lists = assignment.Lists;
    private readonly AlignedFloats point = new();
    private readonly bool squared = assignment.Context.Metric == Metric.Euclidean;
    private readonly float ceiling = (float)assignment.Context.ScaledMeasure(assignment.Context.Ceiling);

    // A gain counts on the centers following. A cosine center takes no step below 1e-14, ten times the float scaling's blur.
    private readonly double blur = 10 * assignment.Context.FloatScaling.Blur + 1e-15;
    private readonly int outliers = assignment.Centers.Count;

    public double[] Scratch { get; } = new double[assignment.Context.Columns];

    /// <summary>The lists read since the mover's work was last booked.</summary>
    public long ListsRead { get; set; }

    /// <summary>The distances measured since the mover's work was last booked.</summary>
    public long Measured { get; set; }

    /// <summary>Writes the most promising move of each of these rows that has one, and returns their number.</summary>
    [MethodImpl(Hot.Path)]
    public int Offer(ReadOnlySpan<int> block, Span<RowMove> offers)
    {
        RowStore rows = assignment.Rows;
        Span<int> suspects = stackalloc int[block.Length];
        int count = 0;
        foreach (int row in block)
        {
            suspects[count] = row;
            count += !lists.IsResting(row) && rows.WeightOf(row) > 0 && MayMove(row) ? 1 : 0;
        }

        int offered = 0;
        for (int i = 0; i < count; i++)
        {
            if (i + 1 < count)
                rows.Prefetch(suspects[i + 1]);
            int to = Best(suspects[i]);
            if (to != assignment.Labels[suspects[i]])
                offers[offered++] = new(suspects[i], to);
        }

        return offered;
    }

    /// <summary>Whether the distances on a row's list suggest a vertex that descends.</summary>
    [MethodImpl(Hot.Path)]
    public bool MayMove(int row)
    {
        int own = assignment.Labels[row];
        float weight = (float)Math.Min(1e30, assignment.Rows.WeightOf(row));
        float relief = Relief(own == outliers ? ceiling : MeasureOf(lists.Own(row, own)), weight, own);
        ReadOnlySpan<ushort> centers = lists.CentersOf(row);
        ReadOnlySpan<float> marks = lists.MarksOf(row);
        ReadOnlySpan<float> drifts = lists.Drifts;
        float[] mobilities = means.Mobilities;
        float margin = own == outliers ? float.MaxValue : ceiling - relief;
        for (int slot = 0; slot < centers.Length; slot++)
        {
            int center = centers[slot];
            float excess = MeasureOf(marks[slot] - drifts[center]) - relief * (1 + weight * mobilities[center]);
            margin = float.MinNative(margin, center == own ? float.MaxValue : excess);
        }

        ListsRead++;
        if (margin > 0)
            lists.Rest(row, DistanceOf(relief + margin) - DistanceOf(relief));
        return !(margin > 0);
    }

    /// <summary>Measures again what is worth it, and returns the most promising new label, or the row's own.</summary>
    [MethodImpl(Hot.Path)]
    public int Best(int row)
    {
        int own = assignment.Labels[row];
        float weight = (float)Math.Min(1e30, assignment.Rows.WeightOf(row));
        Span<float> values = Convert(row);
        float ownMeasure = Measure(values, own);
        lists.SetOwn(row, own, DistanceOf(ownMeasure));
        float least = Relief(ownMeasure, weight, own);
        int best = own;
        if (own != outliers && ceiling < least)
        {
            least = ceiling;
            best = outliers;
        }

        ReadOnlySpan<ushort> centers = lists.CentersOf(row);
        for (int slot = 0; slot < centers.Length; slot++)
        {
            int center = centers[slot];
            float discount = 1 + weight * means.Mobilities[center];
            if (center != own && !(MeasureOf(lists.Distance(row, slot)) < least * discount))
                continue;
            float measure = center == own ? ownMeasure : Measure(values, center);
            lists.Set(row, slot, center, DistanceOf(measure));
            if (center == own || !(measure < least * discount))
                continue;
            least = measure / discount;
            best = center;
        }

        return best;
    }

    /// <summary>Moves the row if that is sure to lower the cost at the present means. Returns the least that it gains.</summary>
    [MethodImpl(Hot.Path)]
    public double TryMove(int row, int to)
    {
        int from = assignment.Labels[row];
        Cluster giver = assignment.Clusters[from];
        double weight = assignment.Rows.WeightOf(row);
        if (double.IsFinite(means.Inertias[from]) && weight > MostOfCluster * giver.Weight)
            return 0;

        Span<float> values = Convert(row);
        float own = Measure(values, from);
        float other = Measure(values, to);
        if (!(other < Relief(own, (float)Math.Min(1e30, weight), from) * (1 + weight * means.Mobilities[to])))
            return 0;

        double size = context.Length(kernel.Size(values));
        double ownAtLeast = from == outliers ? context.Ceiling : Bound(own, size, -1);
        double otherAtMost = to == outliers ? context.Ceiling : Bound(other, size, 1);
        if (context.Objective.CostAt(otherAtMost) - context.Objective.CostAt(ownAtLeast) > mu)
            return 0;
        ReadOnlySpan<double> exact = assignment.Rows[row];
        double change =
            giver.CostChange(exact, -weight, ownAtLeast, means.Inertias[from])
            + assignment.Clusters[to].CostChange(exact, weight, otherAtMost, means.Inertias[to]);
        if (!(change < 0))
            return 0;

        assignment.Transfer(row, exact, to);
        lists.SetOwn(row, to, DistanceOf(other));
        means.Update(from, Scratch);
        means.Update(to, Scratch);
        return -change;
    }

    /// <summary>
    /// Returns the most that leaving can save, for each unit of weight. A center backs away from a row that leaves it.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private float Relief(float measure, float weight, int own) =>
        measure / float.MaxNative(1e-3f, 1 - weight * means.Mobilities[own]);

    /// <summary>
    /// Bounds the true measure from below (side −1) or above (side 1), given one in single precision. Rounding the row and the
    /// aim moves a distance by ε(2|x| + distance).
    /// </summary>
    private double Bound(float measure, double size, int side)
    {
        double distance = context.Length(measure);
        double error = WideKernel.Roundoff * (3 * size + (context.Columns / 4 + 16) * distance) + blur;
        return context.MeasureOfLength(Math.Max(0, distance + side * error) / context.FloatScaling.Scale);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<float> Convert(int row)
    {
        Span<float> values = point.Resize(kernel.Stride);
        assignment.Rows.Convert(row, 1, context.FloatScaling, values);
        return values;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private float Measure(ReadOnlySpan<float> values, int label)
    {
        Measured++;
        return label == outliers ? ceiling : kernel.Measure(values, means[label]);
    }

    /// <summary>
    /// Turns a distance into a measure, and keeps its sign. Drift can take a listed distance below 0, and it must then stay below
    /// every true one.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private float MeasureOf(float distance) => squared ? distance * MathF.Abs(distance) : distance;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private float DistanceOf(float measure) => squared ? MathF.Sqrt(measure) : measure;
}
