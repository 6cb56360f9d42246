using System.Numerics;
using System.Runtime.CompilerServices;

namespace ClusterMcd.Clustering.Limits;

/// <summary>
/// A local search for any packing that keeps the limits. Each step takes a few rows from two clusters, and tries every way to
/// share them out again. Among the ways that break the limits least it takes the cheapest at first, and later a random one, so
/// that it can walk out of a dead end.
/// </summary>
internal sealed class PairRepacking
{
    private const int RowsPerStep = 10;

    // The steps for each cluster: those that mind the cost, those that even a passed deadline allows, those that may go by
    // without coming closer to the limits, and all.
    private const int CarefulSteps = 20;
    private const int AssuredSteps = 40;
    private const int Patience = 100;
    private const int MostSteps = 1500;

    /// <summary>Budgets count this many clusters more than there are, so that even a few clusters get enough steps.</summary>
    private const int SpareClusters = 20;

    private readonly RowCosts costs;
    private readonly Quota quota;
    private readonly int[] labels;
    private readonly double[] loads;
    private readonly List<int>[] members;
    private readonly SeededRandom random = new(0);

    // The rows of one step, with the load that each would pass from the first cluster to the second, and what that would cost.
    private readonly Buffer<(int Row, double Passed, double Margin)> chosen = new();

    /// <param name="costs">The rows' costs.</param>
    /// <param name="quota">The limits.</param>
    /// <param name="labels">The assignment to start from. It is changed in place.</param>
    public PairRepacking(RowCosts costs, Quota quota, int[] labels)
    {
        this.costs = costs;
        this.quota = quota;
        this.labels = labels;
        loads = quota.LoadsUnder(labels);
        members = Array.ConvertAll(loads, _ => new List<int>());
        foreach (int row in Enumerable.Range(0, labels.Length).Where(row => quota.LoadOf(row) > 0))
            members[labels[row]].Add(row);
    }

    /// <summary>Changes the labels until they keep the limits or the steps run out. Returns whether they keep them.</summary>
    public bool Run()
    {
        int k = loads.Length;
        int size = k + SpareClusters;
        List<int> breached = [.. Enumerable.Range(0, k).Where(IsBreached)];
        double leastBreach = double.PositiveInfinity;
        int lastStep = 0;
        for (int step = 0; breached.Count > 0 && k > 1 && step <= lastStep; step++)
        {
            double breach = breached.Sum(label => quota.Breach(label, loads[label]));
            if (breach < 0.99 * leastBreach)
            {
                leastBreach = breach;
                lastStep = Math.Min(step + Patience * size, MostSteps * size);
            }

            if (step >= AssuredSteps * size && step % size == 0 && costs.Context.Deadline.Passed)
                break;

            // Clusters within their limits trade rows too, which gives the others new partners.
            bool isCareful = step < CarefulSteps * size;
            int first = isCareful || random.Next(2) == 0 ? breached[random.Next(breached.Count)] : random.Next(k);
            int second = DrawPartner(first, isCareful ? random.NextLogUniform(Math.Min(2 * k, 200)) : 1);
            ChooseRows(first, second);
            bool mustChange = !isCareful && IsBreached(first) && random.Next(size) == 0;
            Apply(first, second, BestSubset(first, second, isCareful, mustChange));

            breached.RemoveAll(label => label == first || label == second);
            breached.AddRange(new[] { first, second }.Where(IsBreached));
        }

        return quota.IsKeptBy(labels);
    }

    private bool IsBreached(int label) => quota.Breach(label, loads[label]) > 0;

    /// <summary>Draws some other clusters, and returns the one nearest to a random row of this cluster.</summary>
    private int DrawPartner(int label, int draws)
    {
        int Draw() => (label + 1 + random.Next(loads.Length - 1)) % loads.Length;

        int best = Draw();
        if (draws == 1 || members[label].Count == 0)
            return best;
        int row = members[label][random.Next(members[label].Count)];
        for (int draw = 1; draw < draws; draw++)
        {
            int other = Draw();
            if (costs.Of(row, other) < costs.Of(row, best))
                best = other;
        }

        return best;
    }

    /// <summary>Takes random rows out of both lists of members, half from each as far as they last.</summary>
    private void ChooseRows(int first, int second)
    {
        chosen.Clear();
        while (chosen.Count < RowsPerStep && members[first].Count + members[second].Count > 0)
        {
            bool isFirst = members[second].Count == 0 || (members[first].Count > 0 && chosen.Count % 2 == 0);
            List<int> list = members[isFirst ? first : second];
            int place = random.Next(list.Count);
            int row = list[place];
            list[place] = list[^1];
            list.RemoveAt(list.Count - 1);

            double margin = costs.Of(row, isFirst ? second : first) - costs.Of(row, labels[row]);
            chosen.Add((row, isFirst ? quota.LoadOf(row) : -quota.LoadOf(row), margin));
        }
    }

    /// <summary>
    /// Returns the chosen rows that should change sides, as one bit each. It visits the subsets in the order of the Gray code, so
    /// that each differs from the last by one row.
    /// </summary>
    [MethodImpl(Hot.Path)]
    private int BestSubset(int first, int second, bool isCareful, bool mustChange)
    {
        int subsets = 1 << chosen.Count;
        (int Subset, double Breach, double Rank) best = (0, double.PositiveInfinity, 0);
        double passed = 0;
        double margin = 0;
        for (int index = 0; index < subsets; index++)
        {
            int subset = index ^ (index >> 1);
            if (index > 0)
            {
                int flipped = BitOperations.TrailingZeroCount(index);
                int sign = (subset >> flipped & 1) == 1 ? 1 : -1;
                passed += sign * chosen[flipped].Passed;
                margin += sign * chosen[flipped].Margin;
            }

            // Where all rows change sides, the two clusters may only have changed their names.
            if (mustChange && (subset == 0 || subset == subsets - 1))
                continue;
            double breach = quota.Breach(first, loads[first] - passed) + quota.Breach(second, loads[second] + passed);
            bool isAsGood = breach == 0
                ? best.Breach == 0
                : best.Breach > 0 && Math.Abs(breach - best.Breach) <= quota.Slack;
            if (breach > best.Breach && !isAsGood)
                continue;
            double rank = isCareful ? margin : random.NextDouble();
            if (!isAsGood || rank < best.Rank)
                best = (subset, breach, rank);
        }

        costs.Work += subsets;
        return best.Subset;
    }

    /// <summary>
    /// Moves the rows of a subset to the other cluster, and puts all chosen rows back into the lists of members.
    /// </summary>
    private void Apply(int first, int second, int subset)
    {
        for (int i = 0; i < chosen.Count; i++)
        {
            (int row, double passed, _) = chosen[i];
            if ((subset >> i & 1) == 1)
            {
                labels[row] = labels[row] == first ? second : first;
                loads[first] -= passed;
                loads[second] += passed;
            }

            members[labels[row]].Add(row);
        }
    }
}
