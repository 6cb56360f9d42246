using ClusterMcd.Clustering;
using ClusterMcd.Optimization;

namespace ClusterMcd.Benchmarks.Judging.Fits;

/// <summary>Checks that the limits are kept, and that a stationary answer has the best assignment for its centers.</summary>
internal sealed class LimitJudge
{
    private readonly Answer answer;
    private readonly PlantedLimits limits;
    private readonly (double Low, double High)[] ranges;
    private readonly int[] labels;
    private readonly double[] loads;
    private readonly double[][] costs;
    private readonly double tolerance;

    public LimitJudge(FitCase input, Answer answer)
    {
        this.answer = answer;
        limits = input.Limits!;

        // The outliers count as one more cluster, which may hold anything.
        int k = answer.Centers.Length;
        ranges = limits.RangesFor(input.Options.Clusters, k);
        if (input.Options.OutlierDistance is not null)
            ranges = [.. ranges, (0, double.PositiveInfinity)];
        labels = Array.ConvertAll(answer.Labels, label => label == ClusterModel.Outlier ? k : label);
        loads = limits.LoadsUnder(labels, K);

        // Every move is charged its doubt, so that rounding cannot pass for a gain.
        var objective = new PlainObjective(input.Options);
        double CostOf(int row, int label)
        {
            double length = label == k ? objective.OutlierLength : objective.Length(input.Rows[row], answer.Centers[label]);
            double doubt = label == labels[row] ? 0 : 2 * objective.Doubt(length);
            return input.WeightOf(row) * objective.CostAt(length + doubt);
        }

        costs = [.. input.Rows.Select((_, row) => ranges.Select((_, label) => CostOf(row, label)).ToArray())];
        tolerance = 1e-9 * answer.Cost;
    }

    private int K => ranges.Length;

    public Fault? FindFault()
    {
        double slack = 1e-11 * loads.Sum();
        for (int label = 0; label < K; label++)
        {
            if (loads[label] < ranges[label].Low - slack || loads[label] > ranges[label].High + slack)
                return new("limit broken", $"cluster {label} holds {loads[label]}, not {ranges[label]}");
        }

        if (answer.Status != DescentStatus.Stationary)
            return null;
        double gain = limits.Kind == LimitKind.Capacity ? BestExchange() : BestChain();
        return gain > tolerance ? new("assignment is not the best", $"saves {gain} of {answer.Cost}") : null;
    }

    private bool Allows(int label, double change) =>
        loads[label] + change >= ranges[label].Low && loads[label] + change <= ranges[label].High;

    private double Margin(int row, int to) => costs[row][to] - costs[row][labels[row]];

    /// <summary>The most that moving one row, or exchanging two, saves within the limits.</summary>
    private double BestExchange()
    {
        double best = 0;
        for (int row = 0; row < costs.Length; row++)
        {
            int from = labels[row];
            foreach (int to in Enumerable.Range(0, K).Where(label => Margin(row, label) < 0))
            {
                if (Allows(from, -limits.Loads[row]) && Allows(to, limits.Loads[row]))
                    best = Math.Max(best, -Margin(row, to));
                for (int other = 0; other < costs.Length; other++)
                {
                    double passed = limits.Loads[row] - limits.Loads[other];
                    if (labels[other] == to && Allows(from, -passed) && Allows(to, passed))
                        best = Math.Max(best, -Margin(row, to) - Margin(other, from));
                }
            }
        }

        return best;
    }

    /// <summary>
    /// What a cycle of moves saves, or a chain from a cluster that can spare a row to one that has room, by Floyd and Warshall's
    /// algorithm. An assignment under sizes is the best exactly when there is neither.
    /// </summary>
    private double BestChain()
    {
        double[][] chains = Draws.Many(K, () => Draws.Many(K, () => double.PositiveInfinity));
        for (int row = 0; row < costs.Length; row++)
        {
            // The algorithm would go round and round a cycle that saves next to nothing, so each move is charged the tolerance.
            double[] edges = chains[labels[row]];
            for (int to = 0; to < K; to++)
                edges[to] = Math.Min(edges[to], Margin(row, to) + tolerance);
        }

        for (int via = 0; via < K; via++)
        {
            foreach (double[] from in chains)
            {
                for (int to = 0; to < K; to++)
                    from[to] = Math.Min(from[to], from[via] + chains[via][to]);
            }
        }

        IEnumerable<double> changes =
            from start in Enumerable.Range(0, K)
            from end in Enumerable.Range(0, K)
            where start == end || (Allows(start, -1) && Allows(end, 1))
            select chains[start][end];
        return -changes.Min();
    }
}
