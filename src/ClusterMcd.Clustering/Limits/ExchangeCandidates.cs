using System.Runtime.CompilerServices;

namespace ClusterMcd.Clustering.Limits;

/// <summary>For each pair of neighboring clusters, the few rows of the first that are nearest to preferring the second.</summary>
internal sealed class ExchangeCandidates(RowCosts costs, Quota quota)
{
    private const int Neighbors = 3;

    private readonly (int To, double Key, SwapRow Candidate)[] found = new (int, double, SwapRow)[costs.Rows * Neighbors];

    /// <summary>The candidates of one cluster for another, at from · k + to.</summary>
    private readonly Dictionary<int, Ranking> rankings = [];

    /// <summary>Returns the pairs that the last search found, each once and with the lower label first.</summary>
    public List<ClusterPair> Pairs()
    {
        int k = costs.K;
        HashSet<int> distinct = [];
        foreach (int pair in rankings.Keys)
            distinct.Add(Math.Min(pair, pair % k * k + pair / k));
        int[] sorted = new int[distinct.Count];
        distinct.CopyTo(sorted);
        Array.Sort(sorted);

        List<ClusterPair> pairs = [];
        foreach (int pair in sorted)
            pairs.Add(new(pair / k, pair % k, Of(pair / k, pair % k), Of(pair % k, pair / k)));
        return pairs;
    }

    /// <summary>Finds the candidates afresh, in one pass.</summary>
    /// <param name="labels">Where the rows are.</param>
    /// <param name="prices">For a unit of load.</param>
    /// <param name="responses">For each center, the share of a row's cost that it would gain by following the row.</param>
    /// <param name="depth">The most rows for a pair.</param>
    [MethodImpl(Hot.Path)]
    public void Find(int[] labels, double[] prices, double[] responses, int depth)
    {
        costs.ForEachRow((row, thread, _) => Rank(row, labels[row], prices, responses, thread));
        rankings.Clear();
        foreach ((int to, double key, SwapRow candidate) in found)
        {
            if (double.IsPositiveInfinity(key))
                continue;
            int pair = labels[candidate.Row] * costs.K + to;
            if (!rankings.TryGetValue(pair, out Ranking? ranking))
            {
                ranking = new(depth);
                rankings[pair] = ranking;
            }

            ranking.Offer(candidate, key);
        }

        costs.Work += costs.Context.Work.Transfer(costs.Rows);
    }

    /// <summary>Returns the candidates of one cluster for another, preceded by <see cref="SwapRow.None"/>.</summary>
    private SwapRow[] Of(int from, int to) =>
        rankings.TryGetValue(from * costs.K + to, out Ranking? ranking) ? ranking.AfterNone() : [SwapRow.None];

    /// <summary>Records the few other centers that a row comes closest to preferring.</summary>
    [MethodImpl(Hot.Path)]
    private void Rank(int row, int label, double[] prices, double[] responses, int thread)
    {
        ReadOnlySpan<double> all = costs.All(row, 1, thread);
        Span<(int To, double Key, SwapRow Candidate)> best = found.AsSpan(row * Neighbors, Neighbors);
        best.Fill((0, double.PositiveInfinity, default));
        double own = all[label] * (1 + responses[label]) + quota.LoadOf(row) * prices[label];
        for (int to = 0; to < costs.K; to++)
        {
            double key = all[to] * (1 - responses[to]) + quota.LoadOf(row) * prices[to] - own;
            if (to == label || key >= best[^1].Key)
                continue;
            int place = Neighbors - 1;
            for (; place > 0 && best[place - 1].Key > key; place--)
                best[place] = best[place - 1];
            best[place] = (to, key, new(row, all[label], all[to]));
        }
    }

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
