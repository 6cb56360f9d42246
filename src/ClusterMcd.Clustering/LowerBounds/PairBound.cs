using System.Runtime.CompilerServices;
using ClusterMcd.Clustering.Kernels;
using ClusterMcd.Optimization.Descent;

namespace ClusterMcd.Clustering.LowerBounds;

/// <summary>
/// A weak bound that holds in any number of columns. A cluster of weight W costs at least Σ w w′ cost(a, a′) / 2W over its pairs,
/// and a row's partners are at best its nearest rows. The shares w / W of all rows add up to k at most, which a Lagrange
/// multiplier enforces. Blocks of rows are bounded apart, as if each had k centers to itself, so the sum over any of them holds.
/// </summary>
internal sealed class PairBound(ProofTask task)
{
    private const int MostBlockRows = 2000;
    private const int Bisections = 16;

    /// <summary>
    /// Returns the sum of the bounds of the blocks that are done before the deadline, and reports it after each.
    /// </summary>
    public double Run(Deadline deadline, Action<double> report)
    {
        var random = new SeededRandom(0);
        int[] ids =
        [
            .. Enumerable.Range(0, task.Rows.Count).Where(row => task.Rows.WeightOf(row) > 0).OrderBy(_ => random.NextBits()),
        ];
        int wanted = ids.Length <= MostBlockRows ? MostBlockRows : Math.Clamp(50 * task.Free, MostBlockRows / 4, MostBlockRows);
        int blocks = (ids.Length + wanted - 1) / wanted;
        double bound = 0;
        foreach (int[] block in ids.Chunk((ids.Length + blocks - 1) / blocks).TakeWhile(_ => !deadline.Passed))
        {
            bound += Of(block, deadline);
            report(bound);
        }
        return bound * (1 - task.Rounding);
    }

    /// <summary>Returns the option at which cost + multiplier · share is least.</summary>
    [MethodImpl(Hot.Path)]
    private static (double Cost, double Share) Cheapest((double Cost, double Share)[] options, double multiplier)
    {
        (double Cost, double Share) best = options[0];
        foreach ((double Cost, double Share) option in options)
            best = option.Cost + multiplier * option.Share < best.Cost + multiplier * best.Share ? option : best;
        return best;
    }

    /// <summary>Returns the bound of one block of rows, at the best multiplier that bisection finds.</summary>
    private double Of(int[] block, Deadline deadline)
    {
        RowStore rows = task.Rows.Select(block, Array.ConvertAll(block, task.Rows.WeightOf));
        var options = new (double Cost, double Share)[block.Length][];
        task.Context.Runner.For(block.Length, double.PositiveInfinity, (row, _) =>
            options[row] = deadline.Passed ? [(0, 0)] : OptionsOf(rows, row, task.CapOf(block[row]))
        );

        // The bound is concave in the multiplier, and rises while the shares add up to more than k.
        double best = 0;
        double low = 1e-9 * task.Cost / task.Free;
        double high = task.Cost;
        for (int round = 0; round < Bisections; round++)
        {
            double multiplier = Math.Sqrt(low) * Math.Sqrt(high);
            (double Cost, double Share)[] chosen = new (double, double)[options.Length];
            task.Context.Runner.For(options.Length, double.PositiveInfinity, (row, _) =>
                chosen[row] = Cheapest(options[row], multiplier)
            );
            double total = chosen.Sum(option => option.Cost + multiplier * option.Share);
            best = Math.Max(best, total * (1 - task.Rounding) - task.Free * multiplier * (1 + task.Rounding));
            if (chosen.Sum(option => option.Share) > task.Free)
                low = multiplier;
            else
                high = multiplier;
        }

        return best;
    }

    /// <summary>
    /// Lists, for each number of partners, what a row costs and its share of k. The last option is to pay its cap.
    /// </summary>
    private (double Cost, double Share)[] OptionsOf(RowStore rows, int row, double cap)
    {
        double[] point = rows[row].ToArray();
        double square = Exact.Dot(point, point);
        double[] measures =
        [
            .. Enumerable
                .Range(0, rows.Count)
                .Select(other => other == row ? -1 : rows.Measure(task.Context.Metric, other, point, square)),
        ];
        double[] weights = [.. rows.Weights!];
        Array.Sort(measures, weights);

        // Chords serve on the sphere, and a measure of sparse rows is right to ten digits.
        double own = rows.WeightOf(row) * (1 - 1e-9);
        double weight = 0;
        double sum = 0;
        var options = new (double Cost, double Share)[measures.Length + 1];
        options[^1] = (own * cap, 0);
        for (int i = 0; i < measures.Length; i++)
        {
            weight += weights[i];
            double pairCost = task.Context.Objective.CostIsRoot ? Math.Sqrt(measures[i]) : measures[i];
            sum += measures[i] < 1e-280 ? 0 : weights[i] * pairCost;
            options[i] = (own * (sum / (2 * weight)), own / weight);
        }

        return options;
    }
}
