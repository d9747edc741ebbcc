from django.urls import path

from blockbook.books import views

urlpatterns = [path("posts/<slug:post>/books/block/", views.block_book, name="block-book")]
