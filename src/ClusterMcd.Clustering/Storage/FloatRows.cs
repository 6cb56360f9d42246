using System.Runtime.CompilerServices;
using ClusterMcd.Clustering.Kernels;

namespace ClusterMcd.Clustering.Storage;

/// <summary>Dense rows of floats, left where the caller has them: in one array, in one piece a row, or in between.</summary>
internal sealed class FloatRows : RowStore
{
    /// <summary>The shift for a single piece that holds all rows.</summary>
    public const int OnePiece = 31;

    private readonly ReadOnlyMemory<float>[] pieces;
    private readonly int shift;
    private readonly int mask;

    /// <param name="pieces">Each holds rows one after the other.</param>
    /// <param name="shift">Each piece but the last holds 2 to this power rows.</param>
    /// <param name="count">The number of rows.</param>
    /// <param name="columns">The length of a row.</param>
    /// <param name="weights">Null when every row weighs 1.</param>
    [MethodImpl(Hot.Path)]
    public FloatRows(ReadOnlyMemory<float>[] pieces, int shift, int count, int columns, double[]? weights)
        : base(count, columns, weights)
    {
        this.pieces = pieces;
        this.shift = shift;
        mask = (int)((1L << shift) - 1);
        for (long first = 0; first < count; first += mask + 1L)
        {
            int rows = (int)Math.Min(count - first, mask + 1L);
            ReadOnlySpan<float> values = pieces[first >> shift].Span[..(rows * columns)];
            LargestMagnitude = Math.Max(LargestMagnitude, Floats.LargestMagnitude(values));
        }
    }

    public override double LargestMagnitude { get; }

    [MethodImpl(Hot.Path)]
    public override void CopyRow(int row, Span<double> target) => Floats.Widen(FloatsOf(row), target);

    [MethodImpl(Hot.Path)]
    public override void Convert(int row, double factor, FloatScaling scaling, Span<float> target) =>
        scaling.Convert(FloatsOf(row), factor, target);

    public override RowStore Select(ReadOnlySpan<int> rows, double[]? newWeights)
    {
        var selected = new ReadOnlyMemory<float>[rows.Length];
        for (int i = 0; i < rows.Length; i++)
            selected[i] = pieces[rows[i] >> shift].Slice((rows[i] & mask) * Columns, Columns);
        return new FloatRows(selected, 0, rows.Length, Columns, newWeights).InPlaceIfSmall();
    }

    [MethodImpl(Hot.Path)]
    public override RowStore SelectColumns(int[] kept)
    {
        float[] selected = new float[Count * kept.Length];
        for (int row = 0; row < Count; row++)
        {
            ReadOnlySpan<float> all = FloatsOf(row);
            for (int i = 0; i < kept.Length; i++)
                selected[row * kept.Length + i] = all[kept[i]];
        }

        return new FloatRows([selected], OnePiece, Count, kept.Length, Weights).InPlaceIfSmall();
    }

    [MethodImpl(Hot.Path)]
    protected override void PrefetchStored(int row) => Exact.Prefetch(FloatsOf(row));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ReadOnlySpan<float> FloatsOf(int row) => pieces[row >> shift].Span.Slice((row & mask) * Columns, Columns);
}
