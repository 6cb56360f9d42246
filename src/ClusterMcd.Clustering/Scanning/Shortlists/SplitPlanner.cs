using System.Runtime.CompilerServices;
using ClusterMcd.Clustering.Assignments;
using ClusterMcd.Clustering.Vertices;
using ClusterMcd.Optimization.Descent;

namespace ClusterMcd.Clustering.Scanning.Shortlists;

/// <summary>
/// Vertices with a large b, many at once: centers that are cheap to lose each take half of a cluster that gains much from a
/// split. A trial reads all rows, so the whole batch descends together, and stays only if f fell.
/// </summary>
internal sealed class SplitPlanner(ShortlistAssignment assignment, ClusteringProblem problem, Deadline deadline) : IRelocation
{
    /// <summary>The neighbors make up for a part of a center's loss, so a split's gain counts this many times.</summary>
    private const double Optimism = 1.2;

    /// <summary>A round must promise this share of f to be worth its passes.</summary>
    private const double LeastPromise = 1e-4;

    /// <summary>A round that gains less than this share of f is the last. The next would gain about a third as much.</summary>
    private const double GainThatMatters = 2e-3;

    private readonly FitContext context = assignment.Context;
    private readonly CenterDescent loop = new(deadline);
    private readonly Proposal jump = new(assignment.Context.Columns);
    private readonly ClusterSplitter?[] splitters = new ClusterSplitter?[assignment.Context.Runner.Threads];

    /// <summary>
    /// It ends when its rounds stop paying, and then counts all trials as used: a fresh start would cost too many passes.
    /// </summary>
    public int Run(int trials, int patience, double work, SeededRandom random, Action<int>? report = null)
    {
        double limit = assignment.Work + work;
        double gain = 1;
        for (int round = 1; gain >= GainThatMatters && assignment.Work < limit && problem.Value > 0 && !deadline.Passed; round++)
        {
            if (Plan(random) < LeastPromise * problem.Value || deadline.Passed)
                break;
            gain = Try();
            report?.Invoke(trials - trials / (round + 1));
        }

        return trials;
    }

    /// <summary>Returns the share of f that the jump gained.</summary>
    private double Try()
    {
        double incumbent = problem.Value;
        double[] before = [.. assignment.Centers.Values];
        assignment.Jump(jump);
        loop.Run(problem);
        if (context.Objective.Policy.Accepts(problem.Value, incumbent))
            return 1 - problem.Value / incumbent;
        assignment.Reset(before);
        return 0;
    }

    /// <summary>Pairs the cheapest losses with the best splits, and returns what they promise. A center's heir must stay.</summary>
    private double Plan(SeededRandom random)
    {
        int k = assignment.Centers.Count;
        var splits = new Split[k + 1];
        var losses = new Loss[k + 1];
        ulong seed = random.NextBits();
        assignment.Group();
        context.Runner.For(k + 1, double.PositiveInfinity, (label, thread) =>
        {
            var own = new SeededRandom(SeededRandom.Mix(seed + (ulong)label));
            splits[label] = (splitters[thread] ??= new(assignment)).Split(label, own);
            losses[label] = LossOf(label);
        });
        assignment.Work += context.Work.Transfer(assignment.Rows.Count);

        var takers = new Queue<int>(Enumerable.Range(0, k + 1).OrderByDescending(label => splits[label].Gain));
        bool[] busy = new bool[k + 1];
        bool[] inherits = new bool[k + 1];
        jump.Clear();
        double promise = 0;
        foreach (int giver in assignment.Centers.All[context.FixedCount..].OrderBy(label => losses[label].Cost))
        {
            while (takers.TryPeek(out int next) && busy[next])
                takers.Dequeue();
            if (!takers.TryPeek(out int taker) || Optimism * splits[taker].Gain <= Math.Max(0, losses[giver].Cost))
                break;
            int heir = losses[giver].Heir;
            if (busy[giver] || inherits[giver] || giver == taker || busy[heir])
                continue;
            promise += Optimism * splits[taker].Gain - Math.Max(0, losses[giver].Cost);
            busy[giver] = true;
            busy[taker] = true;
            inherits[heir] = true;
            Add(giver, splits[taker].Far);
            if (!assignment.Clusters[taker].IsFixed)
                Add(taker, splits[taker].Near);
        }

        return promise;
    }

    private void Add(int label, double[] position)
    {
        context.Constrain(label, position);
        jump.Add(label, context.Objective.Prepare(context.Objective.Present(new DoubleRows(position, position.Length)), "Center")[0]);
    }

    /// <summary>What it would cost to hand each row to the next center on its list, and who would get most.</summary>
    [MethodImpl(Hot.Path)]
    private Loss LossOf(int label)
    {
        var shares = new Dictionary<int, double>();
        double cost = 0;
        foreach (int row in assignment.MembersOf(label).Ids)
        {
            (int heir, float distance) = assignment.Lists.NearestBut(row, label);
            double measure = context.MeasureOfLength(Math.Max(0, distance) / context.FloatScaling.Scale);
            if (measure > context.Ceiling)
            {
                heir = assignment.Centers.Count;
                measure = context.Ceiling;
            }

            cost = context.Objective.Policy.Combine(cost, context.Objective.RowCost(measure, assignment.Rows.WeightOf(row)));
            shares[heir] = shares.GetValueOrDefault(heir) + assignment.Rows.WeightOf(row);
        }

        int main = shares.Count == 0 ? assignment.Centers.Count : shares.MaxBy(share => share.Value).Key;
        return new(cost - assignment.Clusters[label].Cost, main);
    }

    private readonly record struct Loss(double Cost, int Heir);
}
