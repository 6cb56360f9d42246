using ClusterMcd.Clustering.Kernels;
using ClusterMcd.Optimization.Descent;

namespace ClusterMcd.Clustering.Scanning.Tiles;

/// <summary>Greedy k-means++: each center is the best of a few rows, drawn in proportion to what they cost so far.</summary>
internal sealed class GreedySeeding : ISeeding
{
    private readonly FitContext context;
    private readonly RowStore rows;
    private readonly float[] tiles;
    private readonly float[] weights;
    private readonly float[] costs;
    private readonly float[] tileSums;

    public GreedySeeding(FitContext context, RowStore rows)
    {
        this.context = context;
        this.rows = rows;
        tileSums = new float[Kernel.Tiles(rows.Count)];
        weights = new float[tileSums.Length * Kernel.TileRows];
        costs = new float[tileSums.Length * Kernel.TileRows];
        tiles = new float[weights.Length * rows.Columns];
        double heaviest = rows.Weights is null ? 1 : Exact.LargestMagnitude(rows.Weights.AsSpan(0, rows.Count));
        for (int row = 0; row < rows.Count; row++)
        {
            context.FloatScaling.Pack(rows[row], tiles, row);
            weights[row] = (float)(rows.WeightOf(row) / heaviest);
        }
    }

    public double[] Complete(ReadOnlySpan<double> given, int k, SeededRandom random, Deadline deadline)
    {
        int columns = rows.Columns;
        int trials = 2 + (int)Math.Log(k);
        double[] centers = new double[k * columns];
        double[] drawn = new double[trials * columns];
        double[] potentials = new double[trials];
        float[] singles = new float[trials * columns];
        given.CopyTo(centers);

        // Before the first center all rows cost the same, so the first draw goes by weight alone.
        double ceiling = context.ScaledMeasure(context.Ceiling);
        Array.Fill(costs, (float)Math.Min(1e29, context.Objective.CostIsRoot ? Math.Sqrt(ceiling) : ceiling));
        Array.Fill(singles, float.MaxValue);
        double total = Potential(singles.AsSpan(0, columns), tileSums);

        Action<int, int> rateTrial = (trial, _) => potentials[trial] = Potential(singles.AsSpan(trial * columns, columns), []);
        for (int center = 0; center < k; center++)
        {
            Span<double> position = centers.AsSpan(center * columns, columns);
            bool hurry = deadline.Passed;
            if (center * columns >= given.Length)
            {
                int count = hurry || (center == 0 && !context.HasOutliers) ? 1 : trials;
                int best = 0;
                for (int trial = 0; trial < count; trial++)
                {
                    Span<double> candidate = drawn.AsSpan(trial * columns, columns);
                    rows[Draw(random, total)].CopyTo(candidate);
                    context.Constrain(center, candidate);
                    context.FloatScaling.Convert(candidate, singles.AsSpan(trial * columns));
                }

                if (count > 1)
                    context.Runner.For(count, context.Work.RateSeeds(rows.Count, count), rateTrial);
                for (int trial = 1; trial < count; trial++)
                    best = potentials[trial] < potentials[best] ? trial : best;
                drawn.AsSpan(best * columns, columns).CopyTo(position);
            }

            context.FloatScaling.Convert(position, singles);
            if (!hurry)
                total = Potential(singles.AsSpan(0, columns), tileSums);
        }

        return centers;
    }

    /// <summary>Returns the rows' cost with one more center. Given the tiles' sums, it also keeps the lowered costs.</summary>
    private double Potential(ReadOnlySpan<float> center, Span<float> sums) =>
        context.Kernel.Potential(tiles, center, context.Objective.CostIsRoot, weights, costs, sums);

    /// <summary>
    /// Draws a row in proportion to its cost. When rounding leaves nothing to draw by, any row will do: the descent relocates a
    /// center that stays empty.
    /// </summary>
    private int Draw(SeededRandom random, double total)
    {
        double rest = random.NextDouble() * total;
        int tile = 0;
        for (; tile < tileSums.Length - 1 && rest >= tileSums[tile]; tile++)
            rest -= tileSums[tile];
        for (int row = tile * Kernel.TileRows; row < Math.Min(rows.Count, (tile + 1) * Kernel.TileRows); row++)
        {
            rest -= weights[row] * costs[row];
            if (rest < 0)
                return row;
        }

        return random.Next(rows.Count);
    }
}
