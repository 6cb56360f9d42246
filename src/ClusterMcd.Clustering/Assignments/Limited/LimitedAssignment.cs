using System.Runtime.CompilerServices;
using ClusterMcd.Clustering.Vertices;
using ClusterMcd.Optimization.Descent;

namespace ClusterMcd.Clustering.Assignments.Limited;

/// <summary>Rows within limits on what each cluster holds. After every step they keep them, and cost no more than before it.</summary>
internal sealed class LimitedAssignment : LocalAssignment
{
    private readonly LimitedLayout layout;
    private readonly double[]? firstPrices;
    private readonly RowCosts costs;
    private readonly Transport transport;
    private readonly Buffer<int>[] members;

    /// <summary>The labels from which the clusters were last built.</summary>
    private readonly int[] built;

    /// <summary>Only the last descent on many rows has one, and only where no row can be split.</summary>
    private readonly Band? band;

    private bool isOptimal;
    private bool isTruncated;

    public LimitedAssignment(
        FitContext context,
        RowStore rows,
        ReadOnlySpan<double> centers,
        LimitedLayout layout,
        Quota quota,
        double[]? prices
    )
        : base(context, rows, centers)
    {
        this.layout = layout;
        Quota = quota;
        firstPrices = prices;
        costs = new(context, rows, Centers);
        transport = new(costs, quota);
        Labels = new int[rows.Count];
        built = new int[rows.Count];
        members = Array.ConvertAll(Clusters, _ => new Buffer<int>());
        band = prices is not null && quota.Loads is null ? new(rows.Count) : null;
        Reset(centers);
    }

    public Quota Quota { get; }

    /// <summary>λ. A row of weight 0 counts toward its limit, but is no member of the cluster.</summary>
    public int[] Labels { get; }

    public double[] Prices => transport.Prices;

    public Frontier Frontier => field ??= new(costs, Quota);

    public override Members MembersOf(int label) => new(Rows, members[label].Span);

    public override CenterVertices[] Vertices(Truncation truncation) =>
        [new ActiveVertex(this, truncation.Pace with { WaitingShare = 0 }, truncation.Tolerance), new Exchanges(this, truncation)];

    public override IRelocation Relocations(ClusteringProblem problem, Deadline deadline) =>
        new WholeRelocation(this, problem, deadline);

    public override void Reset(ReadOnlySpan<double> centers, int[]? labels = null)
    {
        transport.Restart(firstPrices);
        Place(centers);
        Assign(fallback: null);
        Refresh();
    }

    /// <summary>Returns to centers with the labels and prices that they had.</summary>
    public void Restore(ReadOnlySpan<double> centers, int[] labels, double[] prices)
    {
        transport.Restart(prices);
        labels.CopyTo(Labels, 0);
        Place(centers);
        Assign(Labels);
        Refresh();
    }

    public override void Refresh()
    {
        if (isTruncated)
            Assign(Labels);
        Array.Fill(States, new() { Updated = true });
        Rebuild();
    }

    /// <summary>The transport has weighed all ties. What is in doubt is only whether a rounded one is the best.</summary>
    public override TiedRows FindTies() => new(Rows, [], IsComplete: isOptimal);

    public override int[] ProvedLabels()
    {
        if (isTruncated)
            Refresh();
        return Labels;
    }

    public override double[] TerritoryPrices()
    {
        transport.ConfirmBorders();
        return transport.CenteredPrices();
    }

    protected override void Reassign(Proposal proposal)
    {
        foreach (ref ClusterState state in States.AsSpan())
            state.RowsChanged = false;
        for (int i = 0; i < proposal.Labels.Count; i++)
        {
            Centers.Set(proposal.Labels[i], proposal.Target(i));
            Clusters[proposal.Labels[i]].MoveTo(proposal.Target(i));
            States[proposal.Labels[i]].Updated = true;
        }

        isTruncated = band is not null && Labels.AsSpan().SequenceEqual(transport.Shares.Labels) && !band.IsSpent(Labels);
        if (isTruncated)
        {
            transport.Solve(band!.Rows);
            transport.Shares.Labels.CopyTo(Labels, 0);
        }
        else
        {
            Assign(Labels);
        }

        Rebuild();
    }

    private void Place(ReadOnlySpan<double> centers)
    {
        Centers.SetAll(centers);
        for (int label = 0; label < Centers.Count; label++)
            Clusters[label].MoveTo(Centers[label]);
    }

    /// <param name="fallback">Labels that keep the limits, and that the new ones must not be worse than.</param>
    private void Assign(int[]? fallback)
    {
        isTruncated = false;
        transport.Solve(gaps: band?.Gaps);
        band?.Choose(transport.Shares.Labels);
        isOptimal = transport.Shares.AreWhole;
        (isOptimal ? transport.Shares.Labels : Pack(fallback)).CopyTo(Labels, 0);
        if (Quota.Loads is not null)
            layout.KnownLabels ??= [.. Labels];
    }

    private int[] Pack(int[]? fallback)
    {
        double CostUnder(int[]? labels) => labels?.Select((label, row) => costs.Of(row, label)).Sum() ?? double.PositiveInfinity;

        double[] prices = [.. transport.Prices];
        var packing = new Packing(costs, Quota, transport, Frontier);
        int[]? best = packing.Round();
        if ((fallback ?? (best is null ? layout.KnownLabels : null)) is { } known && CostUnder(known) <= CostUnder(best))
            packing.Improve(best = [.. known]);
        if (best is not null && Rows.Count > Enumeration.FewRows)
            return best;

        var enumeration = new Enumeration(costs, Quota);
        best = enumeration.Search(CostUnder(best) * (1 - 1e-12), prices) ?? best;
        isOptimal = enumeration.IsComplete;
        string refusal = isOptimal
            ? "The limits cannot be kept: the loads add up, but no way to share out whole rows does."
            : "No way was found to share out whole rows within the limits, though the loads add up and one may exist.";
        return best ?? throw new ArgumentException($"{refusal} Widen the limits a little.");
    }

    [MethodImpl(Hot.Path)]
    private void Rebuild()
    {
        Array.ForEach(members, list => list.Clear());
        for (int row = 0; row < Labels.Length; row++)
        {
            if (Rows.WeightOf(row) == 0)
                continue;
            members[Labels[row]].Add(row);
            if (built[row] != Labels[row])
                States[built[row]] = States[Labels[row]] = new() { RowsChanged = true, Updated = true };
            built[row] = Labels[row];
        }

        Context.Runner.For(Clusters.Length, Context.Work.Read(Rows.Count), (label, _) =>
        {
            if (States[label].Updated)
                Clusters[label].Rebuild(MembersOf(label));
            States[label].Updated = false;
        });
        Work += costs.Work + Context.Work.Step(0, Centers.Count) + 2 * Context.Work.Read(Rows.Count);
        costs.Work = 0;
        Total();
    }
}
