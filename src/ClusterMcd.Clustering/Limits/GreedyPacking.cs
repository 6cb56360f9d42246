using System.Runtime.CompilerServices;

namespace ClusterMcd.Clustering.Limits;

/// <summary>Quick ways toward an assignment of whole rows that keeps the limits. None takes more than about a pass.</summary>
internal static class GreedyPacking
{
    private const int FirstRanked = 16;

    /// <summary>
    /// Places the largest load first, each in the cluster that lacks most, or else has most room. It ignores the distances, and
    /// may break the limits.
    /// </summary>
    public static int[] LargestFirst(Quota quota)
    {
        int[] labels = new int[quota.Rows];
        double[] loads = new double[quota.Low.Length];
        (double Lack, double Room) Need(int label) =>
            (Math.Max(0, quota.Low[label] - loads[label]), quota.High[label] - loads[label]);

        var neediest =
            new PriorityQueue<int, (double, double)>(Comparer<(double, double)>.Create((one, other) => other.CompareTo(one)));
        for (int label = 0; label < loads.Length; label++)
            neediest.Enqueue(label, Need(label));
        foreach (int row in Enumerable.Range(0, quota.Rows).OrderByDescending(quota.LoadOf))
        {
            int label = neediest.Dequeue();
            labels[row] = label;
            loads[label] += quota.LoadOf(row);
            neediest.Enqueue(label, Need(label));
        }

        return labels;
    }

    /// <summary>
    /// Moves single rows out of clusters that hold too much, and then into those that hold too little. Under limits on sizes,
    /// that always ends within them.
    /// </summary>
    public static void Repair(RowCosts costs, Quota quota, int[] labels)
    {
        double[] loads = quota.LoadsUnder(labels);
        bool Fits(int row, int to) => loads[to] + quota.LoadOf(row) <= quota.High[to] + quota.Slack;
        bool CanLeave(int row) => loads[labels[row]] - quota.LoadOf(row) >= quota.Low[labels[row]] - quota.Slack;
        void Move(int row, int to)
        {
            loads[labels[row]] -= quota.LoadOf(row);
            loads[to] += quota.LoadOf(row);
            labels[row] = to;
        }

        // The rows that are farthest from their center leave first.
        bool IsOverfull(int label) => loads[label] > quota.High[label] + quota.Slack;
        IEnumerable<int> crowded = Enumerable.Range(0, quota.Rows).Where(row => quota.LoadOf(row) > 0 && IsOverfull(labels[row]));
        foreach (int row in crowded.OrderByDescending(row => costs.Of(row, labels[row])))
        {
            if (!IsOverfull(labels[row]))
                continue;
            ReadOnlySpan<double> all = costs.All(row);
            int best = labels[row];
            for (int to = 0; to < costs.K; to++)
            {
                if (Fits(row, to) && (best == labels[row] || all[to] < all[best]))
                    best = to;
            }

            Move(row, best);
        }

        double[] ownCosts = [.. labels.Select((label, row) => costs.Of(row, label))];
        int[] loaded = [.. Enumerable.Range(0, quota.Rows).Where(row => quota.LoadOf(row) > 0)];
        bool Lacks(int label) => loads[label] < quota.Low[label] - quota.Slack;
        foreach (int to in Enumerable.Range(0, costs.K).Where(Lacks))
        {
            // Most clusters lack only a few rows, so each round ranks just the cheapest, and more than the round before.
            int[] spare = Array.FindAll(loaded, CanLeave);
            for (long wanted = FirstRanked; Lacks(to) && wanted < FirstRanked * (spare.Length + 1L); wanted *= FirstRanked)
            {
                foreach (int row in Cheapest(costs, spare, ownCosts, to, wanted))
                {
                    if (Lacks(to) && CanLeave(row) && Fits(row, to))
                        Move(row, to);
                }
            }
        }
    }

    /// <summary>Returns the rows whose move to a center would add least to the cost, the cheapest first.</summary>
    [MethodImpl(Hot.Path)]
    private static IEnumerable<int> Cheapest(RowCosts costs, int[] rows, double[] ownCosts, int to, long wanted)
    {
        var dearestFirst = new PriorityQueue<int, double>();
        double bar = double.NegativeInfinity;
        foreach (int row in rows)
        {
            double saving = ownCosts[row] - costs.Of(row, to);
            if (saving <= bar)
                continue;
            dearestFirst.Enqueue(row, saving);
            if (dearestFirst.Count > wanted)
                dearestFirst.TryDequeue(out _, out bar);
        }

        return dearestFirst.UnorderedItems.OrderByDescending(item => item.Priority).Select(item => item.Element);
    }
}
