using ClusterMcd.Optimization.Descent;

namespace ClusterMcd.Optimization.Calculus;

/// <summary>
/// The vertices of a truncated hyperdifferential with the smallest b, found without forming the product of the choices.
/// </summary>
internal sealed class BranchEnumeration
{
    // Nested choices produce repeats, which are skipped. This bounds the work spent on them.
    private const int VisitsPerBranch = 16;

    private readonly (int Slot, double[] Costs)[] choices;

    /// <param name="model">The model at x.</param>
    /// <param name="cap">The most vertices to list.</param>
    /// <param name="mostOffset">The largest b to list.</param>
    /// <param name="deadline">Ends the list early.</param>
    public BranchEnumeration(LocalModel model, int cap, double mostOffset = double.PositiveInfinity, Deadline deadline = default)
    {
        // Within a piece that is not active, even a tie makes no vertex that stationarity depends on.
        double[] Costs(int slot) =>
            Array.ConvertAll(model.Terms[slot]!.Options, option =>
                model.ActiveWeights[slot] > 0
                    ? model.ActiveWeights[slot] * option.Offset
                    : Math.Max(model.Weights[slot] * option.Offset, double.Epsilon)
            );
        choices =
        [
            .. model
                .Slots.Where(slot => model.Terms[slot] is { Kind: TermKind.Choice, Options.Length: > 1 })
                .Select(slot => (slot, Costs: Costs(slot)))
                .OrderBy(choice => choice.Costs[1]),
        ];

        List<Branch> found = [new(model, new Dictionary<int, int>())];
        var frontier = new PriorityQueue<Deviation, double>();
        Offer(frontier, null, 0, 1);
        long visitsLeft = (long)VisitsPerBranch * cap;
        while (found.Count < cap && visitsLeft-- > 0 && frontier.TryPeek(out _, out double next) && next <= mostOffset)
        {
            if (deadline.Passed)
                break;
            Deviation last = frontier.Dequeue();
            var taken = new Dictionary<int, int>();
            for (Deviation? link = last; link is not null; link = link.Earlier)
                taken[choices[link.Choice].Slot] = link.Edge;
            if (Branch.UsesEveryChoice(model, taken))
                found.Add(new(model, taken));

            // Each combination has exactly one predecessor under these three moves, and none of them lowers the cost.
            Offer(frontier, last.Earlier, last.Choice, last.Edge + 1);
            Offer(frontier, last, last.Choice + 1, 1);
            if (last.Edge == 1)
                Offer(frontier, last.Earlier, last.Choice + 1, 1);
        }

        Branches = [.. found.OrderBy(branch => branch.Offset)];
        CutOffActiveVertex = frontier.TryPeek(out _, out double cost) && cost == 0;
    }

    public Branch[] Branches { get; }

    public bool CutOffActiveVertex { get; }

    private void Offer(PriorityQueue<Deviation, double> frontier, Deviation? earlier, int choice, int edge)
    {
        if (choice >= choices.Length || edge >= choices[choice].Costs.Length)
            return;
        double cost = (earlier?.Cost ?? 0) + choices[choice].Costs[edge];
        frontier.Enqueue(new(earlier, choice, edge, cost), cost);
    }

    /// <summary>A list of the choices that leave their first edge. Cost sums their gaps, which is b for a sum of minima.</summary>
    private sealed record Deviation(Deviation? Earlier, int Choice, int Edge, double Cost);
}
