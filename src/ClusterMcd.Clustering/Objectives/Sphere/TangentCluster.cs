using System.Numerics;
using System.Runtime.CompilerServices;
using ClusterMcd.Clustering.Kernels;

namespace ClusterMcd.Clustering.Objectives.Sphere;

/// <summary>
/// A cluster on the sphere, solved as a flat one on the azimuthal equidistant map around its center. That map keeps distances
/// from the center, and understates no others. So the flat cost is an upper bound that touches, and each of its gains is safe.
/// Repeating it leads to the Karcher mean, the spherical median or the smallest cap.
/// </summary>
internal sealed class TangentCluster(FitContext context, Cluster flat) : Cluster(context)
{
    /// <summary>In kilometers. A point's rounding is a hundredth of it.</summary>
    private const double ShortestStep = 1e-10;

    [ThreadStatic]
    private static (double[] Values, double[] Weights, int[] Ids)? buffers;

    private readonly Cluster flat = flat;

    /// <summary>Two directions at the center, at right angles.</summary>
    private readonly double[] axes = new double[6];

    public override void CopyFrom(Cluster other)
    {
        base.CopyFrom(other);
        var source = (TangentCluster)other;
        flat.CopyFrom(source.flat);
        source.axes.CopyTo(axes, 0);
    }

    protected override void Accumulate(ReadOnlySpan<double> row, double weight)
    {
        if (IsStale)
            return;
        Span<double> mapped = stackalloc double[2];
        Map(row, mapped);
        flat.Add(mapped, weight);
        IsStale = flat.NeedsMembers;
        Cost = flat.Cost;
    }

    protected override double Measure(Members members)
    {
        // A pole has no east, so the axes start from whichever direction is far from the center.
        (double x, double y, double z) = (Center[0] / Globe.Radius, Center[1] / Globe.Radius, Center[2] / Globe.Radius);
        (axes[0], axes[1], axes[2]) = Math.Abs(z) < 0.9 ? (-y, x, 0.0) : (0.0, -z, y);
        Span<double> first = axes.AsSpan(0, 3);
        Exact.Divide(first, Math.Sqrt(Exact.Dot(first, first)), first);
        (axes[3], axes[4], axes[5]) = (y * axes[2] - z * axes[1], z * axes[0] - x * axes[2], x * axes[1] - y * axes[0]);
        flat.Rebuild(Map(members));
        return flat.Cost;
    }

    protected override Improvement Improve(Members members, Span<double> target, double tolerance)
    {
        Span<double> step = stackalloc double[2];
        Improvement found = flat.Solve(flat.SolvesFromSums(tolerance) ? default : Map(members), step, tolerance);
        double length = double.Hypot(step[0], step[1]);
        if (length < ShortestStep)
            return new(0);
        (double sine, double cosine) = Math.SinCos(length / Globe.Radius);
        for (int i = 0; i < 3; i++)
            target[i] = cosine * Center[i] + Globe.Radius * sine * (step[0] * axes[i] + step[1] * axes[3 + i]) / length;
        Exact.Divide(target, Math.Sqrt(Exact.Dot(target, target)) / Globe.Radius, target);
        return new(found.Gain, IsFinal: false, Passes: found.Passes);
    }

    [MethodImpl(Hot.Path)]
    private Members Map(Members members)
    {
        if (buffers is null || buffers.Value.Ids.Length < members.Count)
        {
            int room = (int)BitOperations.RoundUpToPowerOf2((uint)members.Count);
            buffers = (new double[2 * room], new double[room], [.. Enumerable.Range(0, room)]);
        }

        (double[] values, double[] weights, int[] ids) = buffers.Value;
        for (int i = 0; i < members.Count; i++)
        {
            Map(members[i], values.AsSpan(2 * i, 2));
            weights[i] = members.Weight(i);
        }

        return new(new DoubleRows(values, members.Count, 2, weights), ids.AsSpan(0, members.Count));
    }

    /// <summary>The antipode lies in every direction, and any one of them keeps the bound.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Map(ReadOnlySpan<double> row, Span<double> mapped)
    {
        (double x, double y, double z) = (row[0] - Center[0], row[1] - Center[1], row[2] - Center[2]);
        double first = x * axes[0] + y * axes[1] + z * axes[2];
        double second = x * axes[3] + y * axes[4] + z * axes[5];
        double sideways = Math.Sqrt(first * first + second * second);
        double arc = Globe.Arc(x * x + y * y + z * z);
        mapped[0] = sideways > 0 ? first * (arc / sideways) : arc;
        mapped[1] = sideways > 0 ? second * (arc / sideways) : 0;
    }
}
