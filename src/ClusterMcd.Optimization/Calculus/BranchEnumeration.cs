namespace ClusterMcd.Optimization.Calculus;

/// <summary>The vertices of a truncated hyperdifferential with the smallest b, found without forming the product of the choices.</summary>
internal sealed class BranchEnumeration
{
    // Nested choices produce repeats, which are skipped. This bounds the work spent on them.
    private const int VisitsPerBranch = 16;

    private readonly (int Slot, double[] Costs)[] choices;

    public BranchEnumeration(LocalModel model, int cap)
    {
        choices =
        [
            .. model
                .Terms.Index()
                .Where(entry => entry.Item is { Kind: TermKind.Choice, Edges.Length: > 1 })
                .Select(entry =>
                    (entry.Index, Costs: Array.ConvertAll(entry.Item!.Edges, edge => entry.Item.Weight * edge.Offset))
                )
                .OrderBy(choice => choice.Costs[1]),
        ];

        List<Branch> found = [new(model, new Dictionary<int, int>())];
        var frontier = new PriorityQueue<Deviation, double>();
        Offer(frontier, null, 0, 1);
        for (
            long visits = 0;
            found.Count < cap && visits < (long)VisitsPerBranch * cap && frontier.TryDequeue(out Deviation? last, out _);
            visits++
        )
        {
            var taken = new Dictionary<int, int>();
            for (Deviation? link = last; link is not null; link = link.Earlier)
                taken[choices[link.Choice].Slot] = link.Edge;
            var branch = new Branch(model, taken);
            if (branch.UsesEveryChoice())
                found.Add(branch);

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
