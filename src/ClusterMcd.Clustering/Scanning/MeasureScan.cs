using System.Runtime.CompilerServices;
using ClusterMcd.Clustering.Kernels;
using ClusterMcd.Clustering.Scanning.Shortlists;

namespace ClusterMcd.Clustering.Scanning;

/// <summary>Receives lower bounds on one row's measure to every center, followed by padding.</summary>
internal delegate void MeasureVisitor(int row, ReadOnlySpan<double> leastMeasures);

/// <summary>
/// Bounds rows' measures to all centers from below, for a rule that ranks the centers in its own way. Wide rows go through the
/// panels in single precision. Narrow rows are measured in double precision, which takes no longer.
/// </summary>
internal sealed class MeasureScan
{
    /// <summary>The entries after the last center that a visitor may read.</summary>
    private const int Padding = 8;

    private readonly FitContext context;
    private readonly RowStore rows;
    private readonly CenterSet centers;
    private readonly PanelScan? panelScan;
    private readonly double[]?[] buffers;

    public MeasureScan(FitContext context, RowStore rows, CenterSet centers)
    {
        this.context = context;
        this.rows = rows;
        this.centers = centers;
        buffers = new double[]?[context.Runner.Threads];
        panelScan = context.Work.ArePanelsFaster(centers.Count) ? new(context, rows) : null;
    }

    /// <summary>Reads the centers as they now are. Call it before the threads start.</summary>
    public void Prepare() => panelScan?.Pack(centers.Singles, centers.All);

    /// <summary>Visits some of the listed rows, on the calling thread.</summary>
    [MethodImpl(Hot.Path)]
    public void Scan(int[] ids, int start, int count, int thread, MeasureVisitor visit)
    {
        double[] measures = buffers[thread] ??= new double[centers.PaddedCount + Padding];
        if (panelScan is not null)
        {
            double unit = context.MeasureOfLength(1 / context.FloatScaling.Scale);
            panelScan.ScanRange(ids, start, count, thread, [MethodImpl(Hot.Path)] (row, bounds) =>
            {
                Floats.WidenPositive(bounds.Lower[..centers.Count], unit, measures);
                visit(row, measures);
            });
            return;
        }

        var members = new Members(rows, ids.AsSpan(start, count));
        for (int i = 0; i < count; i++)
        {
            centers.MeasuresFrom(members[i], measures.AsSpan(0, centers.PaddedCount));
            visit(members.Ids[i], measures);
        }
    }
}
