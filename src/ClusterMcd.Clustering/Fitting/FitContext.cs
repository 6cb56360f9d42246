using ClusterMcd.Clustering.Kernels;
using ClusterMcd.Clustering.Objectives;
using ClusterMcd.Clustering.Scanning;
using ClusterMcd.Optimization;
using ClusterMcd.Optimization.Descent;

namespace ClusterMcd.Clustering.Fitting;

/// <summary>What every part of one fit shares: the objective, the constraints, the kernel and the threads.</summary>
internal sealed class FitContext
{
    private readonly Workspace?[] workspaces;

    /// <param name="objective">The objective.</param>
    /// <param name="typical">Rows that show where the data lies and how large it is.</param>
    /// <param name="threads">The most threads to use.</param>
    /// <param name="outlierDistance">Infinite for none.</param>
    public FitContext(ObjectiveRules objective, RowStore typical, int threads, double outlierDistance = double.PositiveInfinity)
    {
        Objective = objective;
        Metric = objective.Metric;
        Columns = typical.Columns;
        FloatScaling = new(typical);
        Kernel = Kernel.Create(Metric, Columns, Kernel.BestWidth);
        Work = new(typical.NumbersPerRow);
        Runner = new(threads);
        workspaces = new Workspace?[threads];
        OutlierDistance = outlierDistance;
        Ceiling = objective.MeasureAt(outlierDistance);
        Proximity = 1e-9 / (typical.LargestMagnitude > 0 ? typical.LargestMagnitude : 1);
    }

    private FitContext(FitContext other)
    {
        Objective = other.Objective;
        Metric = other.Metric;
        Columns = other.Columns;
        FloatScaling = other.FloatScaling;
        Kernel = other.Kernel;
        OutlierDistance = other.OutlierDistance;
        Ceiling = other.Ceiling;
        Proximity = other.Proximity;
        Constraints = other.Constraints;
        FixedCount = other.FixedCount;
        Work = other.Work;
        Deadline = other.Deadline;
        ForcedScanner = other.ForcedScanner;
        Runner = new(1);
        workspaces = new Workspace?[1];
    }

    public ObjectiveRules Objective { get; }

    public Metric Metric { get; }

    public int Columns { get; }

    /// <summary>The map from the rows' own units to those of the single-precision kernels.</summary>
    public FloatScaling FloatScaling { get; }

    /// <summary>The kernel for rows in tiles.</summary>
    public Kernel Kernel { get; }

    /// <summary>The kernel for rows of many columns. It is made when it is first needed.</summary>
    public WideKernel WideKernel => field ??= WideKernel.Create(Metric, Columns, Kernel.BestWidth);

    public WorkModel Work { get; }

    public BlockRunner Runner { get; }

    /// <summary>The scanner that the fit must use for dense rows. Without one, the shape of the data chooses.</summary>
    public Scanner? ForcedScanner { get; init; }

    public PassClock Clock { get; } = new();

    /// <summary>The deadline at which a step that takes long is cut short.</summary>
    public Deadline Deadline { get; set; }

    /// <summary>The distance beyond which a row is an outlier. It is infinite without outliers.</summary>
    public double OutlierDistance { get; }

    /// <summary>The outlier distance as a measure. No row costs more than it would at this measure.</summary>
    public double Ceiling { get; }

    public bool HasOutliers => Ceiling < double.PositiveInfinity;

    /// <summary>
    /// The factor in the inner product Proximity · Wⱼ|hⱼ|² of objectives that have no curvature of their own. It is so small that
    /// the proximal step goes all the way to the cluster's minimizer.
    /// </summary>
    public double Proximity { get; init; }

    /// <summary>The number of centers that never move. They come first.</summary>
    public int FixedCount { get; init; }

    /// <summary>For each center, the set that holds it, if any.</summary>
    public ConvexSet?[] Constraints { get; init; } = [];

    /// <summary>The rows in one block of a pass: enough to amortize its set-up, and few enough to stay in the cache.</summary>
    public int BlockRows => Math.Clamp(65_536 / Columns, Kernel.TileRows, 2048) & -Kernel.TileRows;

    /// <summary>Makes a copy with one thread and its own scratch space, for work that runs beside other work.</summary>
    public FitContext Serial() => new(this);

    public Workspace WorkspaceOf(int thread) => workspaces[thread] ??= new(this);

    public ConvexSet? ConstraintOf(int center) =>
        center >= FixedCount && center < Constraints.Length ? Constraints[center] : null;

    /// <summary>Moves a position to the nearest one that the center may take.</summary>
    public void Constrain(int center, Span<double> position)
    {
        if (ConstraintOf(center) is { } set && !set.Holds(position))
            set.Project(position.ToArray()).CopyTo(position);
    }

    /// <summary>
    /// Turns a measure into a length, which obeys the triangle inequality. For a squared distance that is its root.
    /// </summary>
    public double Length(double measure) => Metric == Metric.Euclidean ? Math.Sqrt(measure) : measure;

    /// <summary>Turns a length into a measure. It is the inverse of <see cref="Length"/>.</summary>
    public double MeasureOfLength(double length) => Metric == Metric.Euclidean ? length * length : length;

    /// <summary>Converts a measure to the units of the single-precision kernels.</summary>
    public double ScaledMeasure(double measure) => MeasureOfLength(Length(measure) * FloatScaling.Scale);

    /// <summary>
    /// Makes a kernel's query for these candidates, in which the label after the last center stands for the outliers.
    /// </summary>
    public ScanQuery Query(CenterSet centers, ReadOnlySpan<int> candidates) =>
        new(centers.Singles, candidates)
        {
            Ceiling = (float)ScaledMeasure(Ceiling),
            CeilingLabel = centers.Count,
        };
}
