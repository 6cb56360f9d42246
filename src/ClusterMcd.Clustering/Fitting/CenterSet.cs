using System.Runtime.CompilerServices;
using ClusterMcd.Clustering.Kernels;

namespace ClusterMcd.Clustering.Fitting;

/// <summary>
/// The centers, kept in the three forms that passes read: one after the other, column by column, and in single precision.
/// </summary>
internal sealed class CenterSet
{
    /// <summary>The relative error of a measure in double precision.</summary>
    private const double Rounding = 1e-14;

    private readonly FitContext context;
    private double[]? byColumn;
    private float[]? singles;

    /// <param name="context">The fit.</param>
    /// <param name="values">The centers, one after the other.</param>
    public CenterSet(FitContext context, ReadOnlySpan<double> values)
        : this(values.ToArray(), context) { }

    private CenterSet(double[] values, FitContext context)
    {
        this.context = context;
        Count = values.Length / context.Columns;

        // An odd number of cache lines a column, or the columns would compete for the same cache sets.
        PaddedCount = ((Count + 7) & -8) | 8;
        Values = values;
        All = new int[Count];
        for (int center = 0; center < Count; center++)
            All[center] = center;
    }

    public int Count { get; }

    /// <summary>The number of centers with the padding that the vector code needs. It is a multiple of 8.</summary>
    public int PaddedCount { get; }

    /// <summary>The centers in double precision, one after the other.</summary>
    public double[] Values { get; }

    /// <summary>
    /// The centers in single precision and in the units of the <see cref="FloatScaling"/>, one after the other.
    /// </summary>
    public float[] Singles => singles ?? ConvertAll();

    /// <summary>The labels 0, 1, … of all centers, for use as a list of candidates.</summary>
    public int[] All { get; }

    public ReadOnlySpan<double> this[int center] => new(Values, center * context.Columns, context.Columns);

    /// <summary>Makes a set that uses the array itself. It is for centers that will not move, and so need no copy.</summary>
    public static CenterSet Wrap(FitContext context, double[] values) => new(values, context);

    public void SetAll(ReadOnlySpan<double> values)
    {
        for (int center = 0; center < Count; center++)
            Set(center, values.Slice(center * context.Columns, context.Columns));
    }

    public void Set(int center, ReadOnlySpan<double> position)
    {
        position.CopyTo(Values.AsSpan(center * position.Length));
        if (singles is not null)
            context.FloatScaling.Convert(position, singles.AsSpan(center * position.Length));
        if (byColumn is not null)
            Transpose(center, byColumn);
    }

    /// <summary>Returns the measure from a point to every center, followed by padding.</summary>
    public ReadOnlySpan<double> MeasuresFrom(ReadOnlySpan<double> point, Buffer<double> buffer) =>
        MeasuresFrom(point, buffer.Resize(PaddedCount));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<double> MeasuresFrom(ReadOnlySpan<double> point, Span<double> measures)
    {
        Exact.MeasureAll(context.Metric, point, byColumn ?? TransposeAll(), measures);
        return measures;
    }

    /// <summary>
    /// The measure from a row to a center, or to the outliers' constant piece for the label <see cref="Count"/>.
    /// </summary>
    public double Measure(ReadOnlySpan<double> row, int label) =>
        label == Count ? context.Ceiling : Exact.Measure(context.Metric, row, this[label]);

    /// <summary>
    /// Finds a row's nearest center in double precision, among the candidates, <paramref name="label"/> and the outliers. A tie
    /// goes to <paramref name="label"/>, then to the earliest candidate.
    /// </summary>
    public int Nearest(ReadOnlySpan<double> row, ReadOnlySpan<int> candidates, int label)
    {
        double best = Measure(row, label);
        foreach (int candidate in candidates)
        {
            double measure = Exact.Measure(context.Metric, row, this[candidate]);
            if (measure < best)
            {
                best = measure;
                label = candidate;
            }
        }

        return context.Ceiling < best ? Count : label;
    }

    /// <summary>
    /// Finds the nearest center of a row that already has one. The row leaves only for a center that is nearer by more than
    /// rounding, or a far row would pass back and forth between centers whose distances to it doubles cannot tell apart.
    /// </summary>
    public int NearestOrOwn(ReadOnlySpan<double> row, ReadOnlySpan<int> candidates, int own)
    {
        int nearest = Nearest(row, candidates, own);
        return nearest == own || Measure(row, nearest) < Measure(row, own) * (1 - Rounding) ? nearest : own;
    }

    // Keeping another form up to date is slow for wide centers, so each is made when it is first read. Threads that race build
    // equal ones.
    private float[] ConvertAll()
    {
        float[] converted = new float[Values.Length];
        for (int center = 0; center < Count; center++)
            context.FloatScaling.Convert(this[center], converted.AsSpan(center * context.Columns));
        Volatile.Write(ref singles, converted);
        return converted;
    }

    private double[] TransposeAll()
    {
        double[] transposed = new double[PaddedCount * context.Columns];
        for (int center = 0; center < Count; center++)
            Transpose(center, transposed);
        Volatile.Write(ref byColumn, transposed);
        return transposed;
    }

    private void Transpose(int center, double[] transposed)
    {
        ReadOnlySpan<double> position = this[center];
        for (int column = 0; column < position.Length; column++)
            transposed[column * PaddedCount + center] = position[column];
    }
}
