using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace ClusterMcd.Clustering.Kernels;

/// <summary>
/// Converts whole rows between single and double precision. Each entry is treated alone, so the vector width changes nothing.
/// </summary>
internal static class Floats
{
    private static int Lanes => Vector<float>.Count;

    /// <summary>The largest absolute value, or NaN if there is one.</summary>
    [MethodImpl(Hot.Path)]
    public static float LargestMagnitude(ReadOnlySpan<float> values)
    {
        // Without its sign, a float's bits sort as its size does, with NaN last.
        ReadOnlySpan<int> bits = MemoryMarshal.Cast<float, int>(values);
        Vector<int> lanes = default;
        int i = 0;
        for (; i + Lanes <= bits.Length; i += Lanes)
            lanes = Vector.Max(lanes, Load(bits, i) & new Vector<int>(int.MaxValue));
        int largest = 0;
        for (int lane = 0; lane < Lanes; lane++)
            largest = Math.Max(largest, lanes[lane]);
        for (; i < bits.Length; i++)
            largest = Math.Max(largest, bits[i] & int.MaxValue);
        return BitConverter.Int32BitsToSingle(largest);
    }

    [MethodImpl(Hot.Path)]
    public static void Widen(ReadOnlySpan<float> source, Span<double> target)
    {
        target = target[..source.Length];
        int i = 0;
        for (; i + Lanes <= source.Length; i += Lanes)
        {
            Vector<float> values = Load(source, i);
            Store(Vector.WidenLower(values), target, i);
            Store(Vector.WidenUpper(values), target, i + Lanes / 2);
        }

        for (; i < source.Length; i++)
            target[i] = source[i];
    }

    /// <summary>Writes target = factor · max(0, source).</summary>
    [MethodImpl(Hot.Path)]
    public static void WidenPositive(ReadOnlySpan<float> source, double factor, Span<double> target)
    {
        target = target[..source.Length];
        int i = 0;
        for (; i + Lanes <= source.Length; i += Lanes)
        {
            Vector<float> values = Vector.MaxNative(Load(source, i), Vector<float>.Zero);
            Store(Vector.WidenLower(values) * factor, target, i);
            Store(Vector.WidenUpper(values) * factor, target, i + Lanes / 2);
        }

        for (; i < source.Length; i++)
            target[i] = factor * float.MaxNative(source[i], 0);
    }

    /// <summary>Writes target = (factor · source − origin) · scale, rounded to single precision only at the end.</summary>
    public static void Shift(
        ReadOnlySpan<double> source,
        double factor,
        ReadOnlySpan<double> origin,
        double scale,
        Span<float> target
    )
    {
        origin = origin[..source.Length];
        target = target[..source.Length];
        int i = 0;
        for (; i + Lanes <= source.Length; i += Lanes)
        {
            Vector<double> lower = Load(source, i) * factor - Load(origin, i);
            Vector<double> upper = Load(source, i + Lanes / 2) * factor - Load(origin, i + Lanes / 2);
            Store(Vector.Narrow(lower * scale, upper * scale), target, i);
        }

        for (; i < source.Length; i++)
            target[i] = (float)((source[i] * factor - origin[i]) * scale);
    }

    /// <inheritdoc cref="Shift(ReadOnlySpan{double}, double, ReadOnlySpan{double}, double, Span{float})"/>
    [MethodImpl(Hot.Path)]
    public static void Shift(
        ReadOnlySpan<float> source,
        double factor,
        ReadOnlySpan<double> origin,
        double scale,
        Span<float> target
    )
    {
        origin = origin[..source.Length];
        target = target[..source.Length];
        int i = 0;
        for (; i + Lanes <= source.Length; i += Lanes)
        {
            Vector<float> values = Load(source, i);
            Vector<double> lower = Vector.WidenLower(values) * factor - Load(origin, i);
            Vector<double> upper = Vector.WidenUpper(values) * factor - Load(origin, i + Lanes / 2);
            Store(Vector.Narrow(lower * scale, upper * scale), target, i);
        }

        for (; i < source.Length; i++)
            target[i] = (float)((source[i] * factor - origin[i]) * scale);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<T> Load<T>(ReadOnlySpan<T> values, int index) =>
        Vector.LoadUnsafe(ref MemoryMarshal.GetReference(values), (nuint)index);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Store<T>(Vector<T> vector, Span<T> values, int index) =>
        vector.StoreUnsafe(ref MemoryMarshal.GetReference(values), (nuint)index);
}
