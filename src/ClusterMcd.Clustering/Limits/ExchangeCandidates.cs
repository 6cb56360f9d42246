using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace ClusterMcd.Clustering.Limits;

/// <summary>For each pair of neighboring clusters, the few rows of the first that are nearest to preferring the second.</summary>
internal sealed class ExchangeCandidates(RowCosts costs, Quota quota, Arcs arcs)
{
    /// <summary>The candidates of one cluster for another, by the <see cref="Key"/> of the two.</summary>
    private readonly Dictionary<long, Ranking?> rankings = [];

    /// <summary>Returns the pairs that the last search found, each once.</summary>
    public List<ClusterPair> Pairs()
    {
        long[] keys = [.. rankings.Keys];
        Array.Sort(keys);
        List<ClusterPair> pairs = [];
        foreach (long key in keys)
        {
            int from = (int)(key / costs.K);
            int to = (int)(key % costs.K);
            if (from < to || !rankings.ContainsKey(Key(to, from)))
                pairs.Add(new(from, to, Of(from, to), Of(to, from)));
        }

        return pairs;
    }

    /// <summary>Finds the candidates afresh, among the transport's arcs.</summary>
    /// <param name="labels">Where the rows are.</param>
    /// <param name="prices">For a unit of load.</param>
    /// <param name="responses">For each center, the share of a row's cost that it would gain by following the row.</param>
    /// <param name="depth">The most rows for a pair.</param>
    [MethodImpl(Hot.Path)]
    public void Find(int[] labels, double[] prices, double[] responses, int depth)
    {
        rankings.Clear();
        foreach (int row in arcs.Movable)
            Offer(row, labels[row], prices, responses, depth);
        costs.Work += WorkModel.RankSwaps(arcs.Count);
    }

    /// <summary>Returns the candidates of one cluster for another, preceded by <see cref="SwapRow.None"/>.</summary>
    private SwapRow[] Of(int from, int to) =>
        rankings.GetValueOrDefault(Key(from, to))?.AfterNone() ?? [SwapRow.None];

    /// <summary>Offers a row to the ranking of each other center that it has an arc to.</summary>
    [MethodImpl(Hot.Path)]
    private void Offer(int row, int label, double[] prices, double[] responses, int depth)
    {
        ReadOnlySpan<int> centers = arcs.CentersOf(row);
        ReadOnlySpan<double> unitCosts = arcs.CostsOf(row);
        double load = quota.LoadOf(row);
        double units = load > 0 ? load : 1;
        int ownArc = centers.IndexOf(label);
        double own = ownArc >= 0 ? units * unitCosts[ownArc] : costs.Of(row, label);
        for (int arc = 0; arc < centers.Length; arc++)
        {
            int to = centers[arc];
            if (to == label)
                continue;
            double other = units * unitCosts[arc];
            double key = other * (1 - responses[to]) - own * (1 + responses[label]) + load * (prices[to] - prices[label]);
            ref Ranking? ranking = ref CollectionsMarshal.GetValueRefOrAddDefault(rankings, Key(label, to), out _);
            ranking ??= new(depth);
            ranking.Offer(new(row, load, own, other), key);
        }
    }

    private long Key(int from, int to) => (long)from * costs.K + to;

    /// <summary>Keeps the few rows with the lowest keys, the lowest first.</summary>
    private sealed class Ranking(int depth)
    {
        private readonly SwapRow[] rows = new SwapRow[depth];
        private readonly double[] keys = new double[depth];
        private int count;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Offer(SwapRow row, double key)
        {
            if (count == keys.Length && key >= keys[^1])
                return;
            count = Math.Min(count + 1, keys.Length);
            int place = count - 1;
            for (; place > 0 && keys[place - 1] > key; place--)
            {
                keys[place] = keys[place - 1];
                rows[place] = rows[place - 1];
            }

            keys[place] = key;
            rows[place] = row;
        }

        /// <summary>Returns the rows, preceded by <see cref="SwapRow.None"/>.</summary>
        public SwapRow[] AfterNone()
        {
            var all = new SwapRow[count + 1];
            all[0] = SwapRow.None;
            Array.Copy(rows, 0, all, 1, count);
            return all;
        }
    }
}
