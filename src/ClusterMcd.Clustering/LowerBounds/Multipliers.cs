using System.Runtime.CompilerServices;
using ClusterMcd.Optimization.Descent;

namespace ClusterMcd.Clustering.LowerBounds;

/// <summary>
/// For any multipliers below the caps, min f ≥ Σ w · multiplier − k · max G. These are tuned so that this is high, on a pool of
/// candidate centers, with the max softened and the hinges rounded. None of that needs to be right: only the search of the boxes
/// proves.
/// </summary>
internal sealed class Multipliers
{
    /// <summary>A candidate with less of the soft max's weight is left out of the gradient.</summary>
    private const double LeastShare = 1e-6;

    /// <summary>The width of a hinge as a share of its first multiplier, for each unit of softness.</summary>
    private const double WidthPerSoftness = 10;

    private readonly ProofTask task;
    private readonly RowTree tree;
    private readonly QuasiNewton optimizer = new();
    private readonly double[] caps;
    private readonly double[] firsts;

    /// <summary>A multiplier is its variable times its scale, which gives all variables about the same curvature.</summary>
    private readonly double[] scales;
    private readonly double[] variables;
    private readonly double[] tops;
    private readonly double[] sharpness;

    /// <summary>What one more center saves, roughly.</summary>
    private readonly double unit;

    public Multipliers(ProofTask task, RowTree tree, CostShape shape)
    {
        this.task = task;
        this.tree = tree;
        unit = task.Cost / task.Centers.Count * shape.Degree / Math.Max(2, tree.Columns);

        // No row needs a multiplier above twice the whole cost, and without that cap one that no candidate covers would rise for
        // ever.
        caps = Array.ConvertAll(tree.Rows, row => Math.Min(task.CapOf(row), 2 * task.Cost / task.Rows.WeightOf(row)));
        firsts = FirstMultipliers();
        scales =
        [
            .. firsts.Zip(tree.Weights, (multiplier, weight) =>
                weight > 0 ? Math.Sqrt(multiplier) * Math.Sqrt(task.Cost) / Math.Sqrt(weight) : multiplier
            ),
        ];
        variables = [.. firsts.Zip(scales, (multiplier, scale) => multiplier / scale)];
        tops = new double[caps.Length];
        sharpness = new double[caps.Length];
        Surpluses = [.. Enumerable.Range(0, task.Context.Runner.Threads).Select(_ => new Surplus(tree, shape, tops, sharpness))];
        Pool = new(task.Context, task.ConvexCost, Surpluses);
    }

    public Surplus[] Surpluses { get; }

    public CandidatePool Pool { get; }

    /// <summary>The temperature of the soft max, as a share of what a center saves.</summary>
    public double Softness { get; set; } = 0.05;

    public double Temperature => Softness * unit;

    /// <summary>For each slot, within its cap.</summary>
    public double[] Current()
    {
        double[] current = new double[variables.Length];
        for (int slot = 0; slot < current.Length; slot++)
        {
            double multiplier = variables[slot] * scales[slot];
            current[slot] = multiplier > 0 ? Math.Min(multiplier, caps[slot]) : 0;
        }
        return current;
    }

    public double Total(double[] multipliers) => Kernels.Exact.Dot(multipliers, tree.Weights);

    /// <summary>Leaves the surpluses and the pool's values at the multipliers that it reached.</summary>
    public void Tune(int steps, Deadline deadline)
    {
        optimizer.Minimize(Evaluate, variables, steps, deadline);
        Activate();
    }

    public void Activate()
    {
        Set(variables);
        Pool.Evaluate();
    }

    /// <summary>Each cluster's rows get the multiplier at which it saves the unit.</summary>
    private double[] FirstMultipliers()
    {
        int[] labels = Array.ConvertAll(tree.Rows, row => task.Centers.Nearest(task.Rows[row], task.Centers.All, 0));
        double[] weights = new double[task.Centers.Count + 1];
        double[] costs = new double[weights.Length];
        double CostOf(int slot) => task.Context.Objective.CostAt(task.Centers.Measure(task.Rows[tree.Rows[slot]], labels[slot]));
        for (int slot = 0; slot < labels.Length; slot++)
        {
            weights[labels[slot]] += tree.Weights[slot];
            costs[labels[slot]] += tree.Weights[slot] * CostOf(slot);
        }

        return [.. labels.Select((label, slot) => Math.Max(CostOf(slot), (unit + costs[label]) / weights[label]))];
    }

    [MethodImpl(Hot.Path)]
    private void Set(double[] at)
    {
        for (int slot = 0; slot < at.Length; slot++)
        {
            double width = WidthPerSoftness * Softness * firsts[slot];
            tops[slot] = at[slot] * scales[slot] + width / 2;
            sharpness[slot] = 1 / width;
        }

        tree.SetCutoffs(tops);
    }

    /// <summary>The softened bound, negated, as a share of the cost.</summary>
    [MethodImpl(Hot.Path)]
    private double Evaluate(double[] at, double[] gradient)
    {
        Set(at);
        double[] values = Pool.Evaluate();
        double highest = values.Max();
        double[] shares = Array.ConvertAll(values, value => Math.Exp((value - highest) / Temperature));
        double sum = shares.Sum();
        Array.ForEach(Surpluses, surplus => Array.Clear(surplus.Coverage));
        Pool.ForEach((candidate, thread) =>
        {
            double share = task.Free * shares[candidate] / sum;
            if (share > LeastShare)
                Surpluses[thread].At(Pool.Points[candidate], share);
        });

        double total = 0;
        for (int slot = 0; slot < at.Length; slot++)
        {
            double depth = double.MaxNative(0, tops[slot] - caps[slot]);
            double capped = double.MinNative(1, depth * sharpness[slot]);
            double covered = capped;
            foreach (Surplus surplus in Surpluses)
                covered += surplus.Coverage[slot];
            total += tree.Weights[slot] * (at[slot] * scales[slot] - capped * (depth - capped / (2 * sharpness[slot])));
            gradient[slot] = tree.Weights[slot] * scales[slot] * (covered - 1) / task.Cost;
        }

        return (task.Free * (highest + Temperature * Math.Log(sum)) - total) / task.Cost;
    }
}
