using System.Runtime.Intrinsics;
using Singles = System.Runtime.Intrinsics.Vector512<float>;

namespace ClusterMcd.Clustering.Kernels;

/// <summary>The kernels' operations on vectors of 512 bits.</summary>
internal readonly unsafe struct Simd512 : ISimd<Singles>
{
    public static int Lanes => Singles.Count;
    public static Singles Indices => Singles.Indices;

    public static Singles Fill(float value) => Vector512.Create(value);

    public static Singles Load(float* source) => Vector512.Load(source);

    public static void Store(Singles value, float* target) => value.Store(target);

    public static void StoreAsIntegers(Singles value, int* target) => Vector512.ConvertToInt32Native(value).Store(target);

    public static Singles Add(Singles left, Singles right) => left + right;

    public static Singles Subtract(Singles left, Singles right) => left - right;

    public static Singles MultiplyAdd(Singles left, Singles right, Singles addend) =>
        Vector512.MultiplyAddEstimate(left, right, addend);

    public static Singles Abs(Singles value) => Vector512.Abs(value);

    public static Singles Sqrt(Singles value) => Vector512.Sqrt(value);

    public static Singles Min(Singles left, Singles right) => Vector512.MinNative(left, right);

    public static Singles Max(Singles left, Singles right) => Vector512.MaxNative(left, right);

    public static Singles IfLess(Singles left, Singles right, Singles then, Singles otherwise) =>
        Vector512.ConditionalSelect(Vector512.LessThan(left, right), then, otherwise);

    public static uint AtMostBits(Singles left, Singles right) =>
        (uint)Vector512.LessThanOrEqual(left, right).ExtractMostSignificantBits();

    public static uint EqualBits(Singles left, Singles right) => (uint)Vector512.Equals(left, right).ExtractMostSignificantBits();

    public static float Sum(Singles value) => Vector512.Sum(value);
}
