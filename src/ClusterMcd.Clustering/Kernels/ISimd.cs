namespace ClusterMcd.Clustering.Kernels;

/// <summary>The few single-precision operations that the kernels need, so that one loop serves every vector width.</summary>
internal unsafe interface ISimd<TVector>
{
    static abstract int Lanes { get; }
    static abstract TVector Indices { get; }
    static abstract TVector Fill(float value);
    static abstract TVector Load(float* source);
    static abstract void Store(TVector value, float* target);
    static abstract void StoreAsIntegers(TVector value, int* target);
    static abstract TVector Add(TVector left, TVector right);
    static abstract TVector Subtract(TVector left, TVector right);
    static abstract TVector MultiplyAdd(TVector left, TVector right, TVector addend);
    static abstract TVector Abs(TVector value);
    static abstract TVector Sqrt(TVector value);
    static abstract TVector Min(TVector left, TVector right);
    static abstract TVector Max(TVector left, TVector right);

    /// <summary>Selects, lane by lane, <paramref name="then"/> where left is less than right.</summary>
    static abstract TVector IfLess(TVector left, TVector right, TVector then, TVector otherwise);

    /// <summary>Returns one bit for each lane, set where left ≤ right.</summary>
    static abstract uint AtMostBits(TVector left, TVector right);

    /// <summary>Returns one bit for each lane, set where the two are equal.</summary>
    static abstract uint EqualBits(TVector left, TVector right);
    static abstract float Sum(TVector value);
}
