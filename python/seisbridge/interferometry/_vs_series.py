class VsSeries:
    pass
