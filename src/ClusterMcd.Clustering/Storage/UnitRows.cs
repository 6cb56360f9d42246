using System.Runtime.CompilerServices;
using ClusterMcd.Clustering.Kernels;

namespace ClusterMcd.Clustering.Storage;

/// <summary>Another store's rows at length 1. They are scaled as they are read, so that no second copy is held.</summary>
internal sealed class UnitRows : RowStore
{
    private readonly RowStore source;

    // Dividing by the largest entry first avoids underflow, and makes exact multiples of a row equal.
    private readonly (double Largest, double Norm)[] divisors;

    /// <param name="source">The rows.</param>
    /// <param name="noun">What to call a row of zeros in the error.</param>
    [MethodImpl(Hot.Path)]
    public UnitRows(RowStore source, string noun)
        : base(source.Count, source.Columns, source.Weights)
    {
        this.source = source;
        divisors = new (double, double)[Count];
        double[] scaled = new double[Columns];
        for (int row = 0; row < Count; row++)
        {
            divisors[row] = Divisors(source[row], scaled, noun, row);
            LargestMagnitude = Math.Max(LargestMagnitude, 1 / divisors[row].Norm);
        }
    }

    public override double LargestMagnitude { get; }

    /// <summary>
    /// Returns the two divisors that bring a row to length 1: its largest magnitude, and its length after that division. It also
    /// writes the values divided by the first.
    /// </summary>
    public static (double Largest, double Norm) Divisors(ReadOnlySpan<double> values, Span<double> scaled, string noun, int row)
    {
        double largest = Exact.LargestMagnitude(values);
        if (largest == 0)
            throw new ArgumentException($"{noun} {row} (from 0) is all zeros, so it has no direction for the cosine objective.");
        Exact.Divide(values, largest, scaled);
        return (largest, Math.Sqrt(Exact.Dot(scaled, scaled)));
    }

    [MethodImpl(Hot.Path)]
    public override void CopyRow(int row, Span<double> target)
    {
        Exact.Divide(source[row], divisors[row].Largest, target);
        Exact.Divide(target, divisors[row].Norm, target);
    }

    [MethodImpl(Hot.Path)]
    public override void Convert(int row, double factor, FloatScaling scaling, Span<float> target)
    {
        double toUnit = factor / divisors[row].Largest / divisors[row].Norm;
        if (double.IsFinite(toUnit))
            source.Convert(row, toUnit, scaling, target);
        else
            base.Convert(row, factor, scaling, target);
    }

    public override RowStore Select(ReadOnlySpan<int> rows, double[]? newWeights) =>
        new UnitRows(source.Select(rows, newWeights), "Row").InPlaceIfSmall();

    public override RowStore SelectColumns(int[] kept) => new UnitRows(source.SelectColumns(kept), "Row").InPlaceIfSmall();

    public override int[] EmptyColumns(int fewest) => source.EmptyColumns(fewest);

    protected override void PrefetchStored(int row) => source.Prefetch(row);
}
