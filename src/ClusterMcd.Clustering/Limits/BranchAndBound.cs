namespace ClusterMcd.Clustering.Limits;

/// <summary>
/// Branch and bound over whole rows, the largest first. On few rows it finds the best assignment. On many it is a greedy one that
/// backs up a little, which serves where rounding found none at all.
/// </summary>
internal sealed class BranchAndBound(RowCosts costs, Quota quota)
{
    /// <summary>Up to this many rows, the search is tried first, since it is likely to finish.</summary>
    public const int FewRows = 24;

    private const int MostBacktracks = 20_000;

    /// <summary>
    /// The most checks of the deadline in one search. The deadline is checked every few milliseconds of work, and after its first
    /// walk down the tree the search may go on for this many checks.
    /// </summary>
    private const int MostChecks = 50;

    private readonly int[] order = [.. Enumerable.Range(0, costs.Rows).OrderByDescending(quota.LoadOf)];

    /// <summary>Whether the last search saw every assignment that could be better.</summary>
    public bool IsComplete { get; private set; }

    /// <summary>
    /// Finds an assignment that keeps the limits and costs less than the incumbent. Returns null if it finds none.
    /// </summary>
    /// <param name="incumbent">The cost to beat.</param>
    /// <param name="prices">The transport's prices, which order each row's centers and give the bound.</param>
    public int[]? Search(double incumbent, double[] prices)
    {
        int rows = order.Length;
        double[] restLoad = new double[rows + 1];
        double[] restCost = new double[rows + 1];
        for (int depth = rows - 1; depth >= 0; depth--)
        {
            restLoad[depth] = restLoad[depth + 1] + quota.LoadOf(order[depth]);
            restCost[depth] = restCost[depth + 1] + Next(order[depth], prices, (double.NegativeInfinity, 0)).Cost;
        }

        // No assignment within the limits pays more in prices than this.
        double charges = quota.Low.Select((low, label) => prices[label] * (prices[label] > 0 ? quota.High[label] : low)).Sum();
        var choices = new (double Cost, int Label)[rows];
        double[] spent = new double[rows + 1];
        double[] loads = new double[costs.K];
        int[]? best = null;
        int backtracks = 0;
        choices[0] = (double.NegativeInfinity, -1);
        long visitsPerCheck = 1 + (long)(WorkModel.WorthTiming / costs.Context.Work.ExactPass(1, costs.K));
        long mostVisits = 2L * rows + MostChecks * visitsPerCheck;
        long visits = 0;
        bool isSpent = false;
        for (int depth = 0; depth >= 0 && backtracks < MostBacktracks && !isSpent;)
        {
            visits++;
            isSpent = visits > mostVisits || (visits % visitsPerCheck == 0 && costs.Context.Deadline.Passed);
            int row = order[depth];
            if (choices[depth].Label >= 0)
                loads[choices[depth].Label] -= quota.LoadOf(row);
            choices[depth] = Next(row, prices, choices[depth]);
            (double cost, int label) = choices[depth];
            if (label < 0 || spent[depth] + cost + restCost[depth + 1] - charges >= incumbent)
            {
                depth--;
                backtracks++;
                continue;
            }

            loads[label] += quota.LoadOf(row);
            spent[depth + 1] = spent[depth] + cost;
            if (loads[label] > quota.High[label] + quota.Slack || Lack(loads) > restLoad[depth + 1] + quota.Slack)
                continue;
            if (depth + 1 < rows)
            {
                depth++;
                choices[depth] = (double.NegativeInfinity, -1);
                continue;
            }

            // All rows are placed. Their true cost is what was spent, less the prices that they paid.
            double total = spent[rows] - loads.Select((load, each) => load * prices[each]).Sum();
            if (total < incumbent)
            {
                incumbent = total;
                best = new int[rows];
                for (int i = 0; i < rows; i++)
                    best[order[i]] = choices[i].Label;
            }
        }

        costs.Work += costs.Context.Work.ExactPass(rows + visits, costs.K);
        IsComplete = backtracks < MostBacktracks && !isSpent;
        return best;
    }

    /// <summary>Returns the load that the clusters still need to reach their lower limits.</summary>
    private double Lack(double[] loads)
    {
        double lack = 0;
        for (int label = 0; label < loads.Length; label++)
            lack += Math.Max(0, quota.Low[label] - loads[label]);
        return lack;
    }

    /// <summary>Returns the row's next center in the order of cost plus price. The label is −1 after the last.</summary>
    private (double Cost, int Label) Next(int row, double[] prices, (double Cost, int Label) after)
    {
        (double Cost, int Label) next = (double.PositiveInfinity, -1);
        ReadOnlySpan<double> all = costs.All(row);
        for (int label = 0; label < costs.K; label++)
        {
            double cost = all[label] + quota.LoadOf(row) * prices[label];
            if (cost < next.Cost && (cost > after.Cost || (cost == after.Cost && label > after.Label)))
                next = (cost, label);
        }

        return next;
    }
}
