using System.Runtime.CompilerServices;
using Vector = System.Runtime.Intrinsics.Vector256<double>;
using Vectors = System.Runtime.Intrinsics.Vector256;

namespace ClusterMcd.Clustering.LowerBounds;

/// <summary>
/// Evaluates the surplus G(y) = Σ w · max(0, u − cost at y): what one center at y would save, if every row paid its multiplier u.
/// Each term is called a hinge. For tuning, each hinge is rounded off over a width; the proof takes them as they are. Each thread
/// has its own.
/// </summary>
/// <param name="tree">The rows.</param>
/// <param name="shape">Their cost.</param>
/// <param name="tops">For each slot, its multiplier and half its width.</param>
/// <param name="sharpness">For each slot, 1 / its width.</param>
internal sealed class Surplus(RowTree tree, CostShape shape, double[] tops, double[] sharpness)
{
    private readonly int[] leaves = new int[tree.Weights.Length / RowTree.LeafRows + 16];

    /// <summary>For each slot, how much of the candidates' weight covers it.</summary>
    public double[] Coverage { get; } = new double[tree.Weights.Length];

    /// <summary>
    /// Returns the rounded G at a point. Given a share, it instead adds that much of each hinge's slope to the coverage.
    /// </summary>
    [MethodImpl(Hot.Path)]
    public double At(ReadOnlySpan<double> point, double share = 0)
    {
        Span<Vector> weights = RowTree.InFours(tree.Weights);
        Span<Vector> top = RowTree.InFours(tops);
        Span<Vector> sharp = RowTree.InFours(sharpness);
        Span<Vector> coverage = RowTree.InFours(Coverage);
        Vector sum = Vector.Zero;
        foreach (int leaf in tree.Near(point, point, leaves))
        {
            for (int four = leaf * RowTree.LeafVectors; four < (leaf + 1) * RowTree.LeafVectors; four++)
            {
                Vector depth = Vectors.MaxNative(Vector.Zero, top[four] - shape.Cost(Measure(point, four)));
                Vector slope = Vectors.MinNative(Vector.One, depth * sharp[four]);
                if (share > 0)
                    coverage[four] += share * slope;
                else
                    sum += weights[four] * slope * (depth - slope / (2 * sharp[four]));
            }
        }

        return Vectors.Sum(sum);
    }

    /// <summary>Takes one mean shift: returns the point moved toward the best center for the rows that it covers.</summary>
    [MethodImpl(Hot.Path)]
    public double[] Shift(ReadOnlySpan<double> point)
    {
        Span<Vector> gradient = stackalloc Vector[point.Length];
        Vector stiffness = Vector.Zero;
        foreach (int leaf in tree.Near(point, point, leaves))
        {
            for (int four = leaf * RowTree.LeafVectors; four < (leaf + 1) * RowTree.LeafVectors; four++)
            {
                Vector measure = Measure(point, four);
                Vector cost = shape.Cost(measure);
                Vector top = RowTree.InFours(tops)[four];
                Vector cover = Vectors.ClampNative((top - cost) * RowTree.InFours(sharpness)[four], Vector.Zero, Vector.One);
                Vector slope = RowTree.InFours(tree.Weights)[four] * cover * shape.Slope(measure, cost);
                stiffness += shape.Stiffness(slope, top);
                AddGradient(gradient, point, four, slope);
            }
        }

        double[] shifted = point.ToArray();
        for (int column = 0; column < shifted.Length && Vectors.Sum(stiffness) > 0; column++)
            shifted[column] -= Vectors.Sum(gradient[column]) / Vectors.Sum(stiffness);
        return shifted;
    }

    /// <summary>
    /// Returns an upper bound on G over a box, but for rounding, and G in its middle. Over the costs that a row can have there,
    /// its hinge lies below its chord. What remains is convex in the center, and so above its tangent plane in the middle.
    /// </summary>
    [MethodImpl(Hot.Path)]
    public (double Bound, double AtMiddle) Over(
        ReadOnlySpan<double> low,
        ReadOnlySpan<double> high,
        ReadOnlySpan<double> middle,
        double[] multipliers
    )
    {
        Span<Vector> gradient = stackalloc Vector[middle.Length];
        Vector bound = Vector.Zero, atMiddle = Vector.Zero, mass = Vector.Zero;
        foreach (int leaf in tree.Near(low, high, leaves))
        {
            for (int four = leaf * RowTree.LeafVectors; four < (leaf + 1) * RowTree.LeafVectors; four++)
            {
                ReadOnlySpan<Vector> columns = tree.ColumnsOf(four);
                Vector nearest = Vector.Zero, farthest = Vector.Zero;
                for (int column = 0; column < columns.Length; column++)
                {
                    Vector below = Vectors.Create(low[column]) - columns[column];
                    Vector above = columns[column] - Vectors.Create(high[column]);
                    nearest += shape.Term(Vectors.MaxNative(Vector.Zero, Vectors.MaxNative(below, above)));
                    farthest += shape.Term(Vectors.MinNative(below, above));
                }

                Vector multiplier = RowTree.InFours(multipliers)[four];
                Vector most = Vectors.MaxNative(Vector.Zero, multiplier - shape.Cost(nearest));
                Vector lack = Vectors.MaxNative(Vector.Zero, shape.Cost(farthest) - multiplier);
                Vector weight = RowTree.InFours(tree.Weights)[four];
                Vector share = (most / (most + lack)) & Vectors.GreaterThan(most, Vector.Zero);
                Vector measure = Measure(middle, four);
                Vector cost = shape.Cost(measure);
                bound += weight * (Vectors.MaxNative(share * lack, (Vector.One - share) * most) + share * (multiplier - cost));
                atMiddle += weight * Vectors.MaxNative(Vector.Zero, multiplier - cost);
                mass += weight * share;
                AddGradient(gradient, middle, four, weight * share * shape.Slope(measure, cost));
            }
        }

        double total = Vectors.Sum(bound);
        double curvature = shape.Convexity * Vectors.Sum(mass);
        for (int column = 0; column < middle.Length; column++)
        {
            double slope = Vectors.Sum(gradient[column]);
            double stepDown = low[column] - middle[column];
            double stepUp = high[column] - middle[column];
            double step = slope == 0 ? 0 : Math.Clamp(-slope / (2 * curvature), stepDown, stepUp);
            total -= step * (slope + curvature * step);
        }

        return (total, Vectors.Sum(atMiddle));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector Measure(ReadOnlySpan<double> point, int four)
    {
        ReadOnlySpan<Vector> columns = tree.ColumnsOf(four);
        Vector measure = Vector.Zero;
        for (int column = 0; column < columns.Length; column++)
            measure += shape.Term(Vectors.Create(point[column]) - columns[column]);
        return measure;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void AddGradient(Span<Vector> gradient, ReadOnlySpan<double> point, int four, Vector slope)
    {
        ReadOnlySpan<Vector> columns = tree.ColumnsOf(four);
        for (int column = 0; column < columns.Length; column++)
            gradient[column] += slope * shape.Direction(Vectors.Create(point[column]) - columns[column]);
    }
}
