using System.Runtime.CompilerServices;
using ClusterMcd.Clustering.Assignments;
using ClusterMcd.Clustering.Kernels;

namespace ClusterMcd.Clustering.Scanning.Batches;

/// <summary>A place for a cluster's center and one for a second, and about how much they would save.</summary>
internal readonly record struct Split(double[] Near, double[] Far, double Gain);

/// <summary>
/// Finds the direction in which a cluster is widest, and the two halves on either side. It only chooses where a relocation
/// starts, so single precision and a sample will do. Each thread has its own.
/// </summary>
internal sealed class ClusterSplitter(LocalAssignment assignment)
{
    private const int Rounds = 4;
    private const int MostRows = 512;

    /// <summary>
    /// The second half starts this share of the way from the center to a row. If it started at the row itself, no other row would
    /// be nearer to it.
    /// </summary>
    private const float Nudge = 0.01f;

    private readonly FitContext context = assignment.Context;
    private readonly WideKernel kernel = assignment.Context.WideKernel;
    private readonly AlignedFloats points = new();
    private readonly AlignedFloats halves = new();
    private readonly AlignedFloats sums = new();
    private readonly Buffer<float> weights = new();
    private readonly float ceiling = (float)assignment.Context.ScaledMeasure(assignment.Context.Ceiling);

    /// <summary>Whether the cluster being split is the pool of outliers, which has no center.</summary>
    private bool isPool;

    private Span<float> Near => halves.Span[..kernel.Stride];

    private Span<float> Far => halves.Span[kernel.Stride..];

    /// <summary>Splits a cluster by a few rounds of 2-means. The gain is 0 if no split pays.</summary>
    [MethodImpl(Hot.Path)]
    public Split Split(int label, SeededRandom random)
    {
        Objectives.Cluster cluster = assignment.Clusters[label];
        if (cluster.Cost <= 0)
            return new([], [], 0);
        isPool = label == assignment.Centers.Count;
        halves.Resize(2 * kernel.Stride).Clear();
        context.FloatScaling.Convert(cluster.Center, Near);
        double before = Load(assignment.MembersOf(label), cluster.Weight, random, out int drawn);

        kernel.AddScaled(Far, isPool ? 0 : 1 - Nudge, Near);
        kernel.AddScaled(Far, isPool ? 1 : Nudge, Point(drawn));
        double after = before;
        for (int round = 0; round < Rounds; round++)
            after = Divide(cluster.IsFixed);

        double[] near = context.FloatScaling.Restore(Near);
        double[] far = context.FloatScaling.Restore(Far);
        bool pays = after < before && double.IsFinite(before) && (isPool || Accepts(near)) && Accepts(far);
        return new(near, far, pays ? (1 - after / before) * cluster.Cost : 0);
    }

    private bool Accepts(double[] position) => context.Objective.Accepts(position);

    private Span<float> Point(int index) => points.Span.Slice(index * kernel.Stride, kernel.Stride);

    /// <summary>Returns the measure that a row has if it stays with the near half, or among the outliers.</summary>
    private float Stay(int index) => isPool ? ceiling : kernel.Measure(Point(index), Near);

    /// <summary>Converts the rows, draws one in proportion to its cost, and returns their cost.</summary>
    [MethodImpl(Hot.Path)]
    private double Load(Members members, double totalWeight, SeededRandom random, out int drawn)
    {
        int count = Math.Min(members.Count, MostRows);
        points.Resize(MostRows * kernel.Stride);
        weights.Resize(count);
        drawn = 0;
        double total = 0;
        for (int i = 0; i < count; i++)
        {
            int id = members.Ids[(int)((long)i * members.Count / count)];
            members.Rows.Prefetch(members.Ids[(int)((i + 2L) % count * members.Count / count)]);
            members.Rows.Convert(id, 1, context.FloatScaling, Point(i));
            weights[i] = (float)(members.Rows.WeightOf(id) / totalWeight);
            double cost = context.Objective.RowCost(Stay(i), weights[i]);
            total = context.Objective.Policy.Combine(total, cost);
            if (random.NextDouble() * total <= cost)
                drawn = i;
        }

        return total;
    }

    /// <summary>
    /// Gives each row to the nearer half, and moves the halves to their rows. Returns the cost before that move.
    /// </summary>
    [MethodImpl(Hot.Path)]
    private double Divide(bool nearIsFixed)
    {
        int stride = kernel.Stride;
        Span<float> both = sums.Resize(2 * stride);
        both.Clear();
        Span<float> sideWeights = [0, 0];
        double cost = 0;
        for (int i = 0; i < weights.Count; i++)
        {
            float stay = Stay(i);
            float go = kernel.Measure(Point(i), Far);
            int side = go < stay ? 1 : 0;
            cost = context.Objective.Policy.Combine(cost, context.Objective.RowCost(Math.Min(stay, go), weights[i]));
            sideWeights[side] += weights[i];
            kernel.AddScaled(both[(side * stride)..], weights[i], Point(i));
        }

        for (int side = nearIsFixed ? 1 : 0; side < 2; side++)
        {
            if (!float.IsNormal(sideWeights[side]))
                continue;
            Span<float> half = side == 0 ? Near : Far;
            half.Clear();
            kernel.AddScaled(half, 1 / sideWeights[side], both[(side * stride)..]);
        }

        return cost;
    }
}
